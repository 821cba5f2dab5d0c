// What the peer issues (to a fictional person), and the DID document and status list that it publishes.
import { StatusList, createHeaderAndPayload } from '@sd-jwt/jwt-status-list'
import { newKey, signJwt } from '../lib/keys.mjs'

export const CONFIGURATION_ID = 'employee'
export const VCT = 'urn:example:employee:1'
export const PLAIN = { organisation: 'Example Ltd', department: 'Research', country: 'NL' }
export const DISCLOSABLE = { given_name: 'Ada', family_name: 'Example', email: 'ada@example.org', birthdate: '1990-12-10' }
export const disclosureFrame = { _sd: Object.keys(DISCLOSABLE) }
export const now = () => Math.floor(Date.now() / 1000)

export const configurations = {
  [CONFIGURATION_ID]: {
    format: 'dc+sd-jwt',
    vct: VCT,
    cryptographic_binding_methods_supported: ['jwk'],
    credential_signing_alg_values_supported: ['ES256'],
    proof_types_supported: { jwt: { proof_signing_alg_values_supported: ['ES256', 'EdDSA'] } },
    credential_metadata: { display: [{ name: 'Employee', locale: 'en' }] },
  },
}

const LIST_SIZE = 1 << 17

export function newIdentity(origin) {
  const key = newKey('ES256')
  const did = `did:web:${encodeURIComponent(new URL(origin).host)}`
  const kid = `${did}#key-1`
  const revoked = new Set()
  let issued = 0
  return {
    key, did, kid,
    didDocument: {
      '@context': ['https://www.w3.org/ns/did/v1', 'https://w3id.org/security/suites/jws-2020/v1'],
      id: did,
      verificationMethod: [{ id: kid, type: 'JsonWebKey2020', controller: did, publicKeyJwk: key.publicJwk }],
      assertionMethod: [kid],
      authentication: [kid],
    },
    nextPayload() {
      const n = issued++
      const status_list = { idx: n % LIST_SIZE, uri: `${origin}/status/${Math.floor(n / LIST_SIZE)}` }
      return { vct: VCT, exp: now() + 86_400, status: { status_list }, ...PLAIN, ...DISCLOSABLE }
    },
    revoke: ({ uri, idx }) => void revoked.add(`${uri} ${idx}`),
    statusToken(listId) {
      const sub = `${origin}/status/${listId}`
      const list = new StatusList(new Array(LIST_SIZE).fill(0), 1)
      for (const [uri, idx] of [...revoked].map((entry) => entry.split(' '))) if (uri === sub) list.setStatus(+idx, 1)
      // Set back, because a verifier reads its clock before it fetches the list.
      const { header, payload } = createHeaderAndPayload(list, { iss: did, sub, iat: now() - 60, exp: now() + 300 }, { kid })
      return signJwt(key, header, payload)
    },
  }
}
