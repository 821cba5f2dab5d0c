/** Prints [name, figure, 'at least' | 'under', bound] rows as a table. A miss makes the run exit non-zero. */
export function printTargets(targets) {
  console.log('| Figure | Target | Measured | Met |\n|---|---|--:|---|')
  for (const [name, figure, way, bound] of targets) {
    const met = way === 'under' ? figure < bound : figure >= bound
    console.log(`| ${name} | ${way} ${bound} | ${figure.toFixed(figure < 100 ? 2 : 0)} | ${met ? 'yes' : 'no'} |`)
    if (!met) process.exitCode = 1
  }
}
