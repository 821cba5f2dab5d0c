// The two issuers that whole flows run against. Each gives {pids, stop, createOffer}.
import { readFileSync } from 'node:fs'
import { startPeer } from '../peer.mjs'
import { startIssuant } from './issuant.mjs'
import { freePort } from './ports.mjs'

const SAMPLE = JSON.parse(readFileSync(new URL('../../samples/entitlement.json', import.meta.url)))

/** @param {(n: number) => string} cycleOf the cycle of the nth record */
export async function issuant(cycleOf = () => SAMPLE.cycle_id.name) {
  const service = await startIssuant()
  const headers = { authorization: `Bearer ${service.key}` }
  let posted = 0
  async function createOffer(request) {
    const id = ++posted // a new person and record each time
    const partner = { ...SAMPLE.partner_id, id, mobile: `+1202${2_000_000 + id}`, email: `p${id}@example.org` }
    const json = { ...SAMPLE, code: `ENT-${id}`, cycle_id: { name: cycleOf(id) }, partner_id: partner }
    const { offers: [offer] } = await request(`${service.url}/api/v1/records/spp.entitlement`, { json, headers })
    return { offerUri: offer.uri, txCode: offer.txCode }
  }
  return Object.assign(service, { name: 'Issuant', createOffer, posted: () => posted })
}

export async function credo() {
  const { url, pid, stop } = await startPeer(await freePort())
  return { name: 'Credo', pids: [pid], stop, createOffer: (request) => request(`${url}/offers`, { json: {} }) }
}
