import {randomBytes} from 'node:crypto'
import {sha256Hex} from './digest.ts'

export function generateToken(): string {
  return `clt_${randomBytes(32).toString('base64url')}`
}

/** 256 random bits cannot be guessed from their hash, so a fast hash is enough. */
export function hashOfToken(token: string): string {
  return sha256Hex(token)
}
