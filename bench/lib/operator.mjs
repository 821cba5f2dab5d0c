// The parts of the speed table that are not whole flows.
import http from 'node:http'
import { setTimeout as sleep } from 'node:timers/promises'

export async function graphql({ url, key }, query, variables) {
  const response = await fetch(`${url}/graphql`, { method: 'POST', headers: { authorization: `Bearer ${key}`, 'content-type': 'application/json' }, body: JSON.stringify({ query, variables }) })
  const { data, errors } = await response.json()
  if (errors) throw new Error(errors[0].message)
  return Object.values(data)[0]
}

export const statusListUrl = async (service) => (await graphql(service, '{ statusLists(first: 1) { nodes { uri } } }')).nodes[0].uri

/** Whole answers a second, with no ETag to shorten them. */
export async function fetchRate(url, seconds, connections) {
  const agent = new http.Agent({ keepAlive: true })
  const get = () => new Promise((resolve, reject) => {
    http.get(url, { agent }, (res) => res.resume().on('end', () => (res.statusCode === 200 ? resolve() : reject(new Error(`GET ${res.statusCode}`))))).on('error', reject)
  })
  const start = performance.now()
  let count = 0
  await Promise.all(Array.from({ length: connections }, async () => {
    for (; performance.now() - start < seconds * 1000; count++) await get()
  }))
  agent.destroy()
  return count / seconds
}

/** Revocations a second, counting included. */
export async function revokeByFilter(service, cycle, expected) {
  const [start, fields] = [performance.now(), '{ id state done }']
  let { batch } = await graphql(service, `mutation { planBatch(input: {action: REVOKE, credentialType: "EntitlementCredential", cycle: "${cycle}"}) { batch ${fields} } }`)
  async function waitOut(state) {
    while (batch.state === state) batch = await sleep(100).then(() => graphql(service, `{ batch(id: "${batch.id}") ${fields} }`))
  }
  await waitOut('COUNTING')
  batch = (await graphql(service, `mutation { runBatch(input: {id: "${batch.id}", reason: "Benchmark"}) { batch ${fields} } }`)).batch
  await waitOut('RUNNING')
  if (batch.done !== expected) throw new Error(`The batch revoked ${batch.done}, not ${expected}.`)
  return expected / ((performance.now() - start) / 1000)
}

/** Revocations a second, each waiting for the one before. Finding their ids is not timed. */
export async function revokeOneByOne(service, count) {
  const ids = []
  for (let after = ''; ids.length < count;) {
    const { nodes, pageInfo } = await graphql(service, `{ credentials(state: VALID, first: 100 ${after}) { nodes { id } pageInfo { endCursor } } }`)
    ids.push(...nodes.map(({ id }) => id))
    after = `after: "${pageInfo.endCursor}"`
  }
  const start = performance.now()
  for (const id of ids) {
    const { credential } = await graphql(service, `mutation($id: ID!) { revokeCredential(input: {credentialId: $id, reason: "Benchmark"}) { credential { state } } }`, { id })
    if (credential?.state !== 'REVOKED') throw new Error(`${id} was not revoked.`)
  }
  return ids.length / ((performance.now() - start) / 1000)
}
