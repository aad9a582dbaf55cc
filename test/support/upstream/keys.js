import 'reflect-metadata'
import {generateKeyPairSync, KeyObject} from 'node:crypto'

const P256 = {name: 'ECDSA', namedCurve: 'P-256', hash: 'SHA-256'}

/** What upstream's servers sign with, as `{file name: PEM}`. */
export async function serverKeys() {
  const x509 = await import('@peculiar/x509')
  const keys = await crypto.subtle.generateKey(P256, true, ['sign', 'verify'])
  const root = await x509.X509CertificateGenerator.createSelfSigned({
    name: 'CN=upstream test authority',
    notBefore: new Date(Date.now() - 3_600_000),
    signingAlgorithm: P256,
    keys,
    extensions: [
      new x509.BasicConstraintsExtension(true, undefined, true),
      new x509.KeyUsagesExtension(x509.KeyUsageFlags.keyCertSign, true),
      await x509.SubjectKeyIdentifierExtension.create(keys.publicKey),
    ],
  })
  const cas = generateKeyPairSync('ec', {namedCurve: 'P-521'})
  return {
    'ca.crt': `${root.toString('pem')}\n`,
    'ca.key': KeyObject.from(keys.privateKey).export({type: 'pkcs8', format: 'pem'}),
    'cas.key': cas.privateKey.export({type: 'sec1', format: 'pem'}),
    'cas.pub': cas.publicKey.export({type: 'spki', format: 'pem'}),
  }
}
