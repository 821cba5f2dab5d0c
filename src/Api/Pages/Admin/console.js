// Keeps parts of a page fresh by asking for the page again, so the server alone decides what they say.

const shown = new WeakMap()

async function load(url, options) {
  const response = await fetch(url, options)
  if (response.redirected || response.status >= 500) throw new Error('The page is no longer served.')
  return new DOMParser().parseFromString(await response.text(), 'text/html')
}

// An anti-forgery token differs every time, and is no reason to redraw.
const content = (region) => region.innerHTML.replace(/<input name="__RequestVerificationToken"[^>]*>/g, '')

function replace(region, page) {
  const fresh = page.getElementById(region.id)
  if (!fresh || content(fresh) === shown.get(region)) return

  const controls = () => [...region.querySelectorAll('a, button, summary')]
  const focused = controls().indexOf(document.activeElement)
  const open = [...region.querySelectorAll('details')].map((details) => details.open)
  shown.set(region, content(fresh))
  region.replaceChildren(...fresh.childNodes)
  region.querySelectorAll('details').forEach((details, i) => (details.open = open[i]))
  controls()[focused]?.focus()
}

async function follow(regions) {
  for (const region of regions) shown.set(region, content(region))
  for (let seconds = Number(regions[0]?.dataset.live); seconds > 0; ) {
    await new Promise((resume) => setTimeout(resume, seconds * 1000))
    if (document.hidden) continue

    const page = await load(location.href).catch(() => null)
    const first = page?.getElementById(regions[0].id)
    document.getElementById('stale').hidden = Boolean(first)
    if (!first) continue
    seconds = Number(first.dataset.live)
    for (const region of regions) replace(region, page)
  }
}

follow([...document.querySelectorAll('[data-live]')])

for (const form of document.querySelectorAll('form[data-preview]')) {
  let timer, asking
  form.addEventListener('input', () => {
    clearTimeout(timer)
    timer = setTimeout(async () => {
      asking?.abort()
      const { signal } = (asking = new AbortController())
      const page = await load(form.action, { method: 'POST', body: new URLSearchParams(new FormData(form)), signal }).catch(() => null)
      if (signal.aborted) return
      document.getElementById('stale').hidden = Boolean(page)
      if (page) replace(document.getElementById(form.dataset.preview), page)
    }, 600)
  })
}

// On a narrow screen the menu is one row, which scrolls.
const current = document.querySelector('.menu [aria-current="page"]')
if (current) current.parentElement.scrollLeft = current.offsetLeft - 80

document.querySelector('[data-print]')?.addEventListener('click', () => print())
