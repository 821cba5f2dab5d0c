import { readFileSync } from 'node:fs'

/** The resident peak of a process. */
export function peakMb(pid) {
  try {
    return Number(/VmHWM:\s*(\d+)/.exec(readFileSync(`/proc/${pid}/status`, 'utf8'))[1]) / 1024
  } catch {
    return 0 // it has ended
  }
}
