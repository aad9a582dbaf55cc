// Usage: npm run bench [-- SUITE…]. Exits 1 when a target is missed.
import {readdirSync} from 'node:fs'
import {cpus} from 'node:os'

const available = readdirSync(new URL('suites', import.meta.url)).map((file) =>
  file.replace('.js', ''),
)
const chosen = process.argv.length > 2 ? process.argv.slice(2) : available
const unknown = chosen.find((name) => !available.includes(name))
if (unknown) {
  console.error(`There is no suite "${unknown}". The suites are ${available.join(', ')}.`)
  process.exit(2)
}

// Every workspace and server cleans up after itself at exit.
process.setMaxListeners(0)

console.log(`Node ${process.version}, ${cpus().length} × ${cpus()[0]?.model}`)
for (const name of chosen) {
  console.log(`\n${name}`)
  const {default: suite} = await import(`./suites/${name}.js`)
  for (const line of await suite()) {
    if (line.skipped) {
      console.log(`  skipped: ${line.skipped}`)
      continue
    }
    const {label, figure, target, detail, met, bound = 'most'} = line
    const verdict = target ? `${met ? 'met   ' : 'MISSED'} (at ${bound} ${target})` : 'no target'
    console.log(`  ${label.padEnd(52)} ${figure.padStart(8)}  ${verdict.padEnd(24)} ${detail}`)
    if (target && !met) process.exitCode = 1
  }
}
