/** Runs a tool: its options are one JSON argument, and its result is JSON on standard output. */
export async function run(tool) {
  try {
    if (process.argv.length !== 3) throw new Error('expected one argument: the options, as JSON')
    console.log(JSON.stringify(await tool(JSON.parse(process.argv[2]))))
  } catch (error) {
    for (let cause = error; cause; cause = cause.cause) console.error(cause.message ?? cause)
    process.exitCode = 1
  }
}
