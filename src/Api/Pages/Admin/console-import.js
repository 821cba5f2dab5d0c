// Sends the chosen file, and shows each line of the answer as it comes.

const form = document.getElementById('import')
const [previewButton, importButton] = form.querySelectorAll('button')
const outcome = document.getElementById('outcome')
const [heading, bar, status, notes, sample] = outcome.children

const element = (tag, textContent) => Object.assign(document.createElement(tag), { textContent })

function say(tone, text) {
  status.className = `notice ${tone}`
  status.textContent = text
}

function showRecords(records) {
  const fields = [...new Set(records.flatMap(Object.keys))]
  const row = (tag, cells) => {
    const made = element('tr')
    made.append(...cells.map((cell) => element(tag, cell)))
    return made
  }
  sample.querySelector('thead').replaceChildren(row('th', fields))
  sample.querySelector('tbody').replaceChildren(...records.map((record) => row('td', fields.map((field) => record[field]))))
  sample.hidden = records.length === 0
}

async function* linesOf(response) {
  const reader = response.body.pipeThrough(new TextDecoderStream()).getReader()
  for (let rest = '', read; !(read = await reader.read()).done; ) {
    const lines = (rest + read.value).split('\n')
    rest = lines.pop()
    yield* lines.map((line) => JSON.parse(line))
  }
}

/** @returns whether it ran to its end */
async function run(body, storing) {
  const response = await fetch(location.href, { method: 'POST', body })
  if (response.headers.get('Content-Type') !== 'application/jsonl') throw new Error('The import did not start.')

  const records = []
  let last
  for await (const line of linesOf(response)) {
    if (line.step) {
      if (line.total) Object.assign(bar, { max: line.total, value: line.done })
      say('info', `${line.step}: ${line.done}${line.total ? ` of ${line.total}` : ''} rows. Keep this page open.`)
    } else if (line.note) notes.append(element('li', line.note))
    else if (line.record) records.push(line.record)
    else last = line
  }

  showRecords(records)
  if (last.error) say('bad', last.error)
  else say(last.clean ? 'good' : 'warn', storing ? `Imported: ${last.counts}.` : `${last.counts}. Nothing is stored until you choose Import.`)
  return !last.error
}

form.addEventListener('input', () => (importButton.disabled = true))
form.addEventListener('submit', async (event) => {
  event.preventDefault()
  const storing = event.submitter === importButton
  const body = new FormData(form, event.submitter)
  heading.textContent = storing ? 'Import' : 'Preview'
  notes.replaceChildren()
  bar.removeAttribute('value')
  outcome.hidden = false
  sample.hidden = bar.hidden = true
  if (body.get('file').size > Number(form.dataset.maxBytes)) return say('bad', 'The file is too large for the console. Use "issuant import", which has no such limit.')

  say('info', 'Sending the file.')
  bar.hidden = false
  // Nothing may change meanwhile, or Import would load what was not previewed.
  const controls = [...form.elements]
  for (const control of controls) control.disabled = true
  const finished = await run(body, storing).catch(() => say('bad', 'The service stopped answering, or you were signed out. Reload this page and try again: nothing is duplicated.'))
  for (const control of controls) control.disabled = false
  bar.hidden = true
  importButton.disabled = storing || !finished
  ;(importButton.disabled ? previewButton : importButton).focus({ preventScroll: true })
})
