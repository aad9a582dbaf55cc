import {existsSync, readdirSync, readFileSync} from 'node:fs'
import {dirname, join} from 'node:path'
import {commands} from '../../commands/index.ts'
import {splitInvocation} from '../../src/cli/argv.ts'
import {projectRoot} from '../support/project.js'

const CODE_BLOCK = /^```(\w*)\n([^]*?)^```$/gm

const docs = readdirSync(join(projectRoot, 'docs')).filter((name) => name.endsWith('.md'))
const pages = ['README.md', ...docs.map((name) => `docs/${name}`)]

const read = (page) => readFileSync(join(projectRoot, page), 'utf8')
const proseOf = (text) => text.replace(CODE_BLOCK, '')

/** As GitHub makes them from headings. */
function anchorsOf(text) {
  return [...proseOf(text).matchAll(/^#+ (.+)$/gm)].map(([, heading]) =>
    heading
      .toLowerCase()
      .replace(/[^\p{L}\p{N} _-]/gu, '')
      .replaceAll(' ', '-'),
  )
}

function brokenLinks(page, text) {
  const prose = proseOf(text).replace(/`[^`]*`/g, '')
  const links = [...prose.matchAll(/\]\(([^)]+)\)/g)].map(([, link]) => link)
  return links.filter((link) => {
    if (/^https?:/.test(link)) return false
    const [path, anchor] = link.split('#')
    const target = path ? join(dirname(page), path) : page
    if (!existsSync(join(projectRoot, target))) return true
    return anchor !== undefined && !anchorsOf(read(target)).includes(anchor)
  })
}

/** The arguments of each `chainloop …` in the page's shell blocks. */
function invocationsOf(text) {
  return [...text.matchAll(CODE_BLOCK)]
    .filter(([, language]) => language === 'sh')
    .flatMap(([, , script]) =>
      script
        .replaceAll('\\\n', ' ')
        .replace(/'[^'\n]*'|"[^"\n]*"/g, 'QUOTED')
        .replace(/(^|\s)#.*/g, '$1')
        .split(/[\n|;&>]/),
    )
    .map((command) => /^\s*(?:\w+=\S*\s+)*chainloop\s+(.*\S)/.exec(command)?.[1].split(/\s+/))
    .filter(Boolean)
}

function spellingsOf(Command) {
  return Object.entries({...Command.baseFlags, ...Command.flags}).flatMap(([name, flag]) => [
    ...[name, ...(flag.aliases ?? [])].map((long) => `--${long}`),
    ...(flag.allowNo ? [`--no-${name}`] : []),
    ...(flag.char ? [`-${flag.char}`] : []),
  ])
}

async function unknownIn(argv) {
  const {words, rest} = splitInvocation(argv, Object.keys(commands))
  const id = words.join(' ')
  if (!Object.hasOwn(commands, id)) return [argv.join(' ')]
  const known = ['--help', ...spellingsOf((await commands[id]()).default)]
  const flags = rest.filter((word) => /^--?[a-z]/i.test(word)).map((word) => word.split('=')[0])
  return flags.filter((flag) => !known.includes(flag)).map((flag) => `${id} ${flag}`)
}

async function unknownCommands(text) {
  const unknown = []
  for (const argv of invocationsOf(text)) unknown.push(...(await unknownIn(argv)))
  return unknown
}

test.each(pages)('the links and anchors of %s resolve', (page) => {
  expect(brokenLinks(page, read(page))).toEqual([])
})

test.each(pages)('the commands of %s and their flags exist', async (page) => {
  expect(await unknownCommands(read(page))).toEqual([])
})

test('a missing file or heading is found', () => {
  const text = '[a](server.md#tls) [b](gone.md) [c](server.md#gone) [d](#gone) [e](../examples)'
  expect(brokenLinks('docs/access.md', text)).toEqual(['gone.md', 'server.md#gone', '#gone'])
})

test('an unknown command or flag is found', async () => {
  const text = [
    '```sh',
    'chainloop get contracts -o yaml | chainloop apply -f - --force # not --this',
    'KEY=1 chainloop attestation push \\',
    '  --strict --sign=yes',
    'chainloop attestation sign',
    '```',
  ].join('\n')
  expect(await unknownCommands(text)).toEqual([
    'apply --force',
    'attestation push --sign',
    'attestation sign',
  ])
})
