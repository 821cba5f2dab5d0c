# shellcheck shell=bash
# Shared by ./run, ./test, bench/run and .ci/run, which set $root. Works in bash 3, which macOS ships.
# Everything here writes to standard error and leaves standard input alone: both belong to the program.
: "${root:?}"

export DOTNET_NOLOGO=1 DOTNET_CLI_TELEMETRY_OPTOUT=1

say() { printf '%s\n' "$*" >&2; }
fail() { say "$@"; exit 1; }
have() { command -v "$1" >/dev/null 2>&1; }

as_root() {
  if [ "$(id -u)" = 0 ]; then
    "$@"
  elif have sudo; then
    sudo "$@"
  else
    fail "That needs root, and there is no sudo. Ask an administrator to install it."
  fi
}

apt_install() {
  if [ -z "${apt_updated:-}" ]; then
    # One unreachable source need not stop the installation.
    as_root apt-get update -qq >&2 </dev/null || true
    apt_updated=yes
  fi
  as_root env DEBIAN_FRONTEND=noninteractive apt-get install -qq -y --no-install-recommends "$@" >&2 </dev/null
}

# Debian would make a system cluster and start it on port 5432. Issuant needs only the programs.
apt_install_postgres() {
  local settings=/etc/postgresql-common/createcluster.d status=0
  apt_install postgresql-common || return
  as_root mkdir -p "$settings"
  echo 'create_main_cluster = false' | as_root tee "$settings/issuant.conf" >/dev/null
  apt_install postgresql || status=$?
  as_root rm "$settings/issuant.conf"
  return "$status"
}

# install_missing NAME HOMEBREW_FORMULA APT_COMMAND...
install_missing() {
  local name=$1 formula=$2
  shift 2
  if have apt-get; then
    say "$name is missing. Installing it with apt."
    "$@" || fail "apt could not install $name."
  elif have brew; then
    say "$name is missing. Installing it with Homebrew."
    brew install --quiet "$formula" >&2 </dev/null || fail "Homebrew could not install $name."
  else
    fail "$name is missing, and there is neither apt nor Homebrew. Install it, then try again."
  fi
}

need_dotnet() {
  if ! have dotnet || ! dotnet --list-sdks | grep -E '^[1-9][0-9]\.' >/dev/null; then
    fail "Issuant needs the .NET 10 SDK: https://dotnet.microsoft.com/download"
  fi
}

need_jq() { have jq || install_missing jq jq apt_install jq; }

# The places that src/Api/Database/PostgresInstallation.cs searches.
have_postgres() {
  local server
  for server in /usr/lib/postgresql/*/bin/postgres /usr/pgsql-*/bin/postgres \
    {/opt/homebrew,/usr/local,/home/linuxbrew/.linuxbrew}/opt/postgresql*/bin/postgres "$(command -v postgres)"; do
    if [ -x "$server" ] && "$server" --version | grep -E '\(PostgreSQL\) (1[5-9]|[2-9][0-9])' >/dev/null; then
      return 0
    fi
  done
  return 1
}

need_postgres() {
  have_postgres && return
  install_missing PostgreSQL postgresql@17 apt_install_postgres
  have_postgres || fail "This system's PostgreSQL is older than 15. Install a newer one: https://www.postgresql.org/download/"
}

have_node() { have node && node -e 'process.exit(parseInt(process.versions.node) >= 20 ? 0 : 1)'; }

need_node() {
  have npm || install_missing Node.js node apt_install nodejs npm
  have_node && return
  # Debian 12 and Ubuntu 24.04 ship Node.js 18. A newer one goes into the build folder, not the system.
  export PATH="$root/artifacts/node/node_modules/.bin:$PATH"
  hash -r
  have_node && return
  say "Node.js is older than 20. Installing a newer one into artifacts/node with npm."
  npm install --prefix "$root/artifacts/node" --no-audit --no-fund --loglevel=error node@22 >&2 </dev/null
  hash -r
  have_node || fail "Could not install Node.js 20 or later. Install it, then try again."
}

# The names that tests/Browser/Chromium.cs searches for.
have_chromium() { [ -n "${CHROMIUM:-}" ] || have chromium || have chromium-browser || have google-chrome; }

need_chromium() {
  have_chromium && return
  if have apt-get; then
    say "Chromium is missing. Installing it with apt."
    apt_install chromium fonts-dejavu-core || true
  fi
  have_chromium || fail "The browser tests need Chromium or Chrome. Install one, and put it on PATH or its path in CHROMIUM."
}

# need_npm_packages FOLDER
need_npm_packages() {
  local folder=$root/$1
  need_node
  cmp -s "$folder/package.json" "$folder/node_modules/.installed" && return
  say "Installing the npm packages of $1."
  (cd "$folder" && npm install --no-audit --no-fund --loglevel=error) >&2 </dev/null
  cp "$folder/package.json" "$folder/node_modules/.installed"
}

need_test_tools() {
  need_jq
  need_postgres
  need_chromium
  need_npm_packages tests/Outside
  need_npm_packages tests/Browser
}

need_odoo() {
  need_postgres
  "$root/tests/Odoo/start" fetch >&2 </dev/null || fail "Could not fetch Odoo."
}

# build PROJECT_FOLDER OUTPUT: builds in Release, unless OUTPUT was built from these very sources.
build() {
  local stamp=$2.sources sources log
  sources=$(cd "$root" && find .editorconfig Directory.* src "$1" -name node_modules -prune -o -type f -exec cksum {} + | sort | cksum)
  if [ -f "$2" ] && [ -f "$stamp" ] && [ "$(cat "$stamp")" = "$sources" ] && [ ! "$2" -nt "$stamp" ]; then
    return
  fi
  need_dotnet
  say "Building $1."
  rm -f "$stamp"
  log=$(cd "$root" && dotnet build "$1" --configuration Release --verbosity quiet -nodeReuse:false 2>&1 </dev/null) || fail "$log"
  echo "$sources" >"$stamp"
}

issuant=$root/artifacts/bin/Api/release/issuant.dll
build_issuant() { build src/Api "$issuant"; }
