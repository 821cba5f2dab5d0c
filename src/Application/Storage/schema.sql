-- What Marten does not manage. Every statement must be safe to run again.
create schema if not exists issuant;
create schema if not exists vault;
create schema if not exists audit;

create table if not exists issuant.storage_format (version integer primary key);

create table if not exists issuant.migrations (
  digest text primary key,
  applied_at timestamptz not null default now()
);

create table if not exists issuant.status_bits (
  list_id uuid primary key,
  bits bytea not null,
  stamp uuid not null
);

-- Counts of the events up to progress.counted. A block is named by its first sequence.
create schema if not exists history;
create table if not exists history.tallies (
  block bigint not null,
  hour timestamptz not null,
  kind text not null,
  actor text not null,
  credential_type text not null,
  cause text not null,
  events bigint not null,
  first_at timestamptz not null,
  last_at timestamptz not null,
  primary key (hour, block, kind, actor, credential_type, cause)
) with (fillfactor = 85);

create table if not exists history.progress (counted bigint not null);
insert into history.progress select 0 where not exists (select from history.progress);

-- Service and signing keys, wrapped by the master key.
create table if not exists vault.keys (
  name text primary key,
  wrapped text not null
);

-- The look-ups are keyed hashes. The key is wrapped by a service key, and seals the profile.
create table if not exists vault.people (
  id uuid primary key,
  lookup uuid not null unique,
  did_lookup uuid not null unique,
  wrapped_key text not null,
  profile text not null,
  mobile_lookup uuid,
  email_lookup uuid,
  revision bigint not null default 0
);
create index if not exists people_mobile on vault.people (mobile_lookup) where mobile_lookup is not null;
create index if not exists people_email on vault.people (email_lookup) where email_lookup is not null;

-- Every commit about a record raises its revision, or loses. The look-up is null once the key names another person.
create table if not exists vault.records (
  id uuid primary key,
  lookup uuid unique,
  person_id uuid not null references vault.people,
  revision bigint not null default 0
) with (fillfactor = 85);
create index if not exists records_person on vault.records (person_id);

-- The portal's ways in. Ids and codes are keyed hashes. A code's person is null where nobody has the id that was typed.
create table if not exists vault.sign_in_codes (
  id uuid primary key,
  person_id uuid references vault.people on delete cascade,
  code uuid,
  sent_at timestamptz not null,
  counted_until timestamptz not null,
  tries integer not null default 0,
  sends integer not null default 1
);
create index if not exists sign_in_codes_person on vault.sign_in_codes (person_id);
create index if not exists sign_in_codes_sent on vault.sign_in_codes (sent_at);

create table if not exists vault.portal_links (
  id uuid primary key,
  person_id uuid not null references vault.people on delete cascade,
  expires_at timestamptz not null
);

create table if not exists vault.portal_sessions (
  id uuid primary key,
  person_id uuid not null references vault.people on delete cascade,
  way text not null,
  expires_at timestamptz not null
);

create table if not exists vault.spent_proofs (
  id uuid primary key,
  forget_at timestamptz not null
);
create index if not exists spent_proofs_forget on vault.spent_proofs (forget_at);

-- The look-ups of erased people. Each erasure writes the whole table again, so that no row's place or age dates it.
create table if not exists vault.erased (lookup uuid primary key);

-- The look-ups are keyed hashes, and the content is sealed. An answer clears the link's, so it counts once.
create table if not exists vault.presentation_requests (
  id uuid primary key,
  link_lookup uuid unique,
  asker_lookup uuid not null,
  content text not null,
  forget_at timestamptz not null
);

-- What the connector remembers of each row that it has read. The look-ups are keyed hashes, and the content is sealed.
create table if not exists vault.registry_rows (
  lookup uuid primary key,
  model text not null,
  state text not null,
  record_lookup uuid,
  person_lookup uuid,
  end_gate text,
  offer_gate text,
  offers integer,
  offer_group uuid,
  content text not null
);
create index if not exists registry_rows_record on vault.registry_rows (record_lookup);
create index if not exists registry_rows_person on vault.registry_rows (person_lookup);
create index if not exists registry_rows_listed on vault.registry_rows (state, lookup) where state <> 'Stored';
create index if not exists registry_rows_ending on vault.registry_rows (end_gate) where end_gate is not null;
create index if not exists registry_rows_offers on vault.registry_rows (offer_gate) where offer_gate is not null;

create table if not exists vault.registry_state (
  only_row boolean primary key check (only_row),
  content text not null
);

-- Passes that somebody has asked for. The report is sealed.
create table if not exists vault.registry_requests (
  id uuid primary key,
  is_full boolean not null,
  is_dry_run boolean not null,
  accepts_database boolean not null,
  asked_at timestamptz not null default now(),
  started boolean not null default false,
  report text,
  forget_at timestamptz
);
create unique index if not exists registry_requests_waiting
  on vault.registry_requests (is_full, is_dry_run, accepts_database) where not started;

create table if not exists audit.leaves (
  position bigint primary key,
  seq_id bigint not null unique,
  hash bytea not null
);

create table if not exists audit.nodes (
  level integer,
  position bigint,
  hash bytea not null,
  primary key (level, position)
);

-- From the first half of a credential's digest to the leaf that holds it.
create table if not exists audit.issued (
  digest uuid primary key,
  position bigint not null
);

create table if not exists audit.restores (
  number bigint primary key,
  last_sequence bigint not null,
  mac uuid not null
);

create table if not exists audit.checkpoint (
  only_row boolean primary key check (only_row),
  origin text not null,
  note text not null,
  last_sequence bigint not null
);
