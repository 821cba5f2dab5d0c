import { parseArgs } from 'node:util'

/** Reads options that are all whole numbers, given as {name: [default, least, most]}. */
export function wholeNumbers(ranges) {
  const { values } = parseArgs({ options: Object.fromEntries(Object.keys(ranges).map((name) => [name, { type: 'string' }])) })
  return Object.fromEntries(Object.entries(ranges).map(([name, [usual, least, most]]) => {
    const value = Number(values[name] ?? usual)
    if (!Number.isInteger(value) || value < least || value > most) throw new Error(`--${name} takes a whole number from ${least} to ${most}`)
    return [name, value]
  }))
}

export function median(numbers) {
  const sorted = numbers.toSorted((a, b) => a - b)
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2
}
