import { confirmedKey, decode, hash, sameKey, verifyJwt } from './keys.mjs'
import { get, issuerKey } from './resolve.mjs'

const STATUS_LIST = 'application/statuslist+jwt'
const STATUS_NAMES = ['valid', 'revoked', 'suspended']

/**
 * Throws unless the credential and its status list token are signed by keys of the credential's `iss`.
 * A revoked credential does not throw: read `status`.
 * @param {object} libraries from @sd-jwt; passed in because bench/ and tests/Outside/ each install their own
 * @param {string} sdJwt
 * @param {object} [options.holderKey] also require `cnf` to name this key
 * @param {number} [options.clockSkewSeconds] how far ahead the verifier's clock is
 * @returns {Promise<{claims: object, header: object, disclosed: string[], status: string}>}
 *   status: 'valid', 'revoked', 'suspended', 'other:N', or 'none' without a status list
 */
export async function verify({ SDJwtVcInstance, getListFromStatusListJWT }, sdJwt, { holderKey, clockSkewSeconds = 0 } = {}) {
  const [jwt, ...rest] = sdJwt.split('~')
  const [header, { iss }] = jwt.split('.', 2).map(decode)
  if (header.typ !== 'dc+sd-jwt') throw new Error(`typ is ${header.typ}, expected dc+sd-jwt`)

  let status = 'none'
  let listToken
  const library = new SDJwtVcInstance({
    hasher: hash,
    verifier: async (data, signature) =>
      verifyJwt(await issuerKey(iss, decode(data.split('.')[0]).kid), `${data}.${signature}`),
    async statusListFetcher(uri) {
      const response = await get(uri, STATUS_LIST)
      const type = response.headers.get('content-type')
      if (type?.split(';')[0] !== STATUS_LIST) throw new Error(`status list served as ${type}`)
      return (listToken = await response.text())
    },
    async statusValidator(value, { idx }) {
      // sd-jwt-vc has its own list decoder; jwt-status-list gives a second opinion.
      if (getListFromStatusListJWT(listToken).getStatus(idx) !== value) throw new Error('status decoders disagree')
      status = STATUS_NAMES[value] ?? `other:${value}`
    },
  })
  const currentDate = Math.floor(Date.now() / 1000) + clockSkewSeconds
  const { payload: claims } = await library.verify(sdJwt, { requiredClaimKeys: ['vct'], currentDate })
  if (holderKey && !sameKey(confirmedKey(claims.cnf), holderKey.publicJwk)) throw new Error('cnf is not the holder key')

  const disclosures = rest.slice(0, -1).map(decode)
  return { claims, header, disclosed: disclosures.filter((d) => d.length === 3).map((d) => d[1]), status }
}
