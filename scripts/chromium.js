import {existsSync} from 'node:fs'
import {delimiter, join} from 'node:path'

const NAMES = ['chromium', 'chromium-browser', 'google-chrome']

/** Without these it calls on its maker's servers at every start. */
const OFFLINE_FLAGS = [
  '--disable-background-networking',
  '--disable-component-update',
  '--disable-gpu',
  '--disable-quic',
  '--disable-sync',
  '--no-first-run',
  '--no-proxy-server',
  '--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1, EXCLUDE localhost',
]

export function findChromium({CHAINLOOP_CHROMIUM, PATH = ''} = process.env) {
  const onPath = PATH.split(delimiter).flatMap((folder) => NAMES.map((name) => join(folder, name)))
  return CHAINLOOP_CHROMIUM || onPath.find(existsSync)
}

/** Headless, and able to reach only this machine. */
export async function launchChromium(home) {
  const executablePath = findChromium()
  if (!executablePath) throw new Error('Chromium is not on PATH; set CHAINLOOP_CHROMIUM.')
  const {chromium} = await import('playwright-core')
  const env = {PATH: process.env.PATH, HOME: home}
  return chromium.launch({executablePath, args: OFFLINE_FLAGS, env})
}
