// Checks a jwt_vc_json credential with jose, and reads its lists with Digital Bazaar's Bitstring Status List library.
// node w3c.mjs '{"credential"}'
// prints {subject, revocation, suspension}
import { decodeList } from '@digitalbazaar/vc-bitstring-status-list'
import { decodeJwt, decodeProtectedHeader, jwtVerify } from 'jose'
import { get, issuerKey } from '../../bench/lib/resolve.mjs'
import { run } from './command.mjs'

await run(async ({ credential }) => {
  const key = await issuerKey(decodeJwt(credential).iss, decodeProtectedHeader(credential).kid)
  const { vc } = (await jwtVerify(credential, key)).payload
  const result = { subject: vc.credentialSubject }
  for (const { statusPurpose, statusListIndex, statusListCredential } of vc.credentialStatus) {
    const { credentialSubject } = (await jwtVerify(await (await get(statusListCredential, 'application/vc+jwt')).text(), key, { typ: 'vc+jwt' })).payload
    if (credentialSubject.statusPurpose !== statusPurpose) throw new Error('the list has another purpose')
    result[statusPurpose] = (await decodeList(credentialSubject)).getStatus(Number(statusListIndex))
  }
  return result
})
