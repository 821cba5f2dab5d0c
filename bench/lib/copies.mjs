// Makes a large database from a small real one, in far less time than issuing would take.
import { psql } from './psql.mjs'

// A copy's number replaces the first four digits of each id. Real ids start with the time, so they sort after all copies.
export const MAX_COPIES = 400
// Two later groups swap places, because a keyed hash can start with a copy's number.
const ID = '"[0-9a-f]{4}([0-9a-f]{4}-[0-9a-f]{4}-[0-9a-f]{4}-)([0-9a-f]{4})-([0-9a-f]{4})'

const FILES = `select id from issuant.mt_doc_record union all select id from issuant.mt_doc_offer union all select id from issuant.mt_doc_credential
  union all select id from issuant.mt_doc_delivery union all select (data #>> '{issuance,revocationId}')::uuid from issuant.mt_doc_credential`

// Each list is in the order that foreign keys need, and the two are filled side by side.
const LOG = { 'issuant.mt_streams': `where id in (${FILES})`, 'issuant.mt_events': `where stream_id in (${FILES}) order by seq_id` }
const VIEWS = { 'vault.people': '', 'vault.records': '', 'issuant.mt_doc_record': '', 'issuant.mt_doc_offer': '', 'issuant.mt_doc_credential': '', 'issuant.mt_doc_delivery': '' }

/** Notes the rows that exist now. A copy's sealed values do not open, so no page may show one. */
export async function copier(dataDir) {
  const sql = psql(dataDir)

  await sql('create schema bench', 'create table bench.rows (place serial, source text, pattern text)', ...Object.entries({ ...LOG, ...VIEWS }).map(([table, which]) =>
    `insert into bench.rows (source, pattern) select '${table}', regexp_replace((to_jsonb(t) - 'seq_id')::text, '${ID}', '"@@@@\\1\\3-\\2', 'g') from ${table} t ${which}`))

  let made = 0
  async function growTo(copies) {
    const insert = (table) => `insert into ${table} select filled.* from (
        select replace(pattern, '@@@@', lpad(to_hex(copy), 4, '0'))::jsonb as fields ${table === 'issuant.mt_events' ? ", nextval('issuant.mt_events_sequence') as seq_id" : ', 0 as seq_id'}
        from generate_series(${made + 1}, ${copies}) copy, lateral (select pattern from bench.rows where source = '${table}' and copy > 0 order by place) noted offset 0
      ) copied, jsonb_populate_record(null::${table}, fields || jsonb_build_object('seq_id', seq_id)) filled`
    await Promise.all([LOG, VIEWS].map((tables) => sql(...Object.keys(tables).map(insert))))
    made = copies
  }
  return { sql, growTo }
}
