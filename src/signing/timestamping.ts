import {publicUrl} from '../support/download.ts'
import {messageOf, UserError} from '../support/errors.ts'
import {MIB, readStream} from '../support/files.ts'
import {web} from '../support/outbound/web.ts'
import {readBundle} from './bundle.ts'
import {timestampRequestFor} from './requests.ts'
import {judgeTimestamp} from './timestamps.ts'

const TIMEOUT_MS = 30_000

/** Has the authority at `url` vouch for the time of a bundle's signature. */
export async function addTimestamp(bundle: Buffer, url: string): Promise<Buffer> {
  const {signature} = readBundle(bundle, 'the attestation')
  const response = await askAuthority(url, signature)
  const verdict = judgeTimestamp(response, signature, [])
  if (verdict.status === 'invalid') throw noTimestamp(url, `its answer ${verdict.reason}`)

  const document = JSON.parse(bundle.toString()) as {verificationMaterial: object}
  const rfc3161Timestamps = [{signedTimestamp: response.toString('base64')}]
  Object.assign(document.verificationMaterial, {timestampVerificationData: {rfc3161Timestamps}})
  return Buffer.from(JSON.stringify(document))
}

async function askAuthority(url: string, signature: Buffer): Promise<Buffer> {
  try {
    const answer = web.stream.post(url, {
      body: timestampRequestFor(signature),
      headers: {'content-type': 'application/timestamp-query'},
      timeout: {request: TIMEOUT_MS},
    })
    return await readStream(answer, MIB, publicUrl(url))
  } catch (error) {
    throw noTimestamp(url, messageOf(error))
  }
}

function noTimestamp(url: string, reason: string): UserError {
  return new UserError({
    code: 'TIMESTAMP_FAILED',
    message: `Cannot get a timestamp from ${publicUrl(url)}: ${reason}.`,
    next: 'The control plane asks for one. Push again once that authority answers.',
  })
}
