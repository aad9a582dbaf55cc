import lockfile from 'proper-lockfile'
import {fileError} from '../../support/files.ts'

/** The lock is held for one read and one write, so a lock this old belongs to a killed process. */
const STALE_LOCK_MS = 10_000
const RETRIES = {retries: 600, minTimeout: 10, maxTimeout: 100, randomize: true}

/** Waits for the lock on `path`, and returns the function that releases it. */
export async function lockFile(path: string): Promise<() => Promise<void>> {
  // Node ignores this signal, so that a write past a size limit fails with an error. The library
  // would end the process without a word, unless someone else listens too.
  if (!process.listeners('SIGXFSZ').includes(ignore)) process.on('SIGXFSZ', ignore)
  try {
    return await lockfile.lock(path, {realpath: false, stale: STALE_LOCK_MS, retries: RETRIES})
  } catch (error) {
    throw fileError('write', path, error)
  }
}

function ignore(): void {}
