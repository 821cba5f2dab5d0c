import { readFileSync } from 'node:fs'
import { createRequire } from 'node:module'
import { DidJwk, Kms } from '@credo-ts/core'
import { startAgent } from './lib/credo-agent.mjs'
import { startIssuant, PROGRAM } from './lib/issuant.mjs'
import { execFileSync } from 'node:child_process'
import { createServer } from 'node:http'
const { chromium } = createRequire(new URL('../tests/Browser/', import.meta.url))('playwright-core')
const out='/tmp/identity-shots/'
const browser = await chromium.launch({ executablePath: '/usr/bin/chromium', args:['--disable-gpu','--disable-background-networking','--disable-component-update'] })
const page = await browser.newPage({ viewport: { width: 360, height: 140 } })
await page.setContent('<body style="margin:0;display:flex;align-items:center;font:bold 64px sans-serif;color:#135"><div style="width:130px;height:130px;border-radius:50%;background:radial-gradient(#fc0 30%,#c22 32%)"></div>MSA')
await page.screenshot({ path: out+'logo.png' })
const sms=[]; const gw=createServer((q,r)=>{sms.push(new URL(q.url,'http://x').searchParams.get('text'));r.end()}).listen(0,'127.0.0.1'); await new Promise(r=>gw.on('listening',r))
const settings={ Issuant__Name:'Ministry of Social Affairs and Family Welfare', Issuant__Name__fr:'Ministère des Affaires sociales, de la Solidarité nationale, de la Famille et de la Promotion', Issuant__Name__es:'Ministerio de Protección Social', Issuant__Name__ar:'وزارة الشؤون الاجتماعية', Issuant__HelpLine:'+1 202 555 0100', Issuant__LogoFile: out+'logo.png', Issuant__TimeZone:'Asia/Manila', Issuant__SmsGateway__Url:`http://127.0.0.1:${gw.address().port}/?to={to}&text={text}`, Issuant__SmsGateway__PerSecond:'50' }
const s = await startIssuant(settings)
try {
  const sample = JSON.parse(readFileSync('../samples/entitlement.json'))
  const post = async (path, body) => (await fetch(s.url+path,{method:'POST',headers:{authorization:`Bearer ${s.key}`,'content-type':'application/json'},body:JSON.stringify(body)})).json()
  const offer = async (id, lang) => (await post('/api/v1/records/spp.entitlement',{...sample,code:`ENT-${id}`,partner_id:{...sample.partner_id,id,lang,mobile:'+1202555011'+id}})).offers[0]
  const agent = await startAgent({ dbFile: ':memory:' })
  const holder = agent.openid4vc.holder
  let id=0
  for (const how of ['did:jwk','jwk']) try {
    const resolvedCredentialOffer = await holder.resolveCredentialOffer((await offer(++id,'en_US')).uri)
    const token = await holder.requestToken({ resolvedCredentialOffer })
    const got = await holder.requestCredentials({ resolvedCredentialOffer, ...token, credentialBindingResolver: async () => {
      const key = await agent.kms.createKey({ type: { kty:'EC', crv:'P-256' } })
      if (how==='jwk') return { method:'jwk', keys:[Kms.PublicJwk.fromPublicJwk(key.publicJwk)] }
      const { JwkDidRegistrar } = await import('@credo-ts/core')
      const made = await new JwkDidRegistrar().create(agent.context, { method:'jwk', options:{ keyId:key.keyId } })
      return { method:'did', didUrls:[made.didState.did+'#0'] }
    }})
    const record = got.credentials[0].record
    const vc = record.firstCredential
    const shown = await agent.sdJwtVc.present({ sdJwtVc: vc, presentationFrame:{programName:true}, verifierMetadata:{audience:'shop',nonce:'n',issuedAt:Math.floor(Date.now()/1000)} })
    console.log(execFileSync('dotnet',[PROGRAM,'inspect',shown]).toString().split('\n').filter(l=>/cnf/.test(l)).join('\n').slice(0,150))
    console.log(how,'accepted',Object.keys(vc.payload.cnf), 'presented valid:', (await post('/api/v1/verify',{presentation:shown,audience:'shop',nonce:'n'})).valid, resolvedCredentialOffer.metadata.credentialIssuer.display[0].name)
  } catch (e) { console.log(how,'FAILED',e.message.slice(0,400)) }
  await page.setViewportSize({width:320,height:560})
  for (const lang of ['en_US','fr_FR','es_ES','ar_001']) {
    await offer(++id,lang)
    const { url } = await post('/api/v1/portal-links',{subjectId:`${id}`})
    await page.goto(url); await Promise.all([page.waitForEvent('load'),page.locator('main button').click()])
    await page.screenshot({path:`${out}my-${lang}.png`,fullPage:true})
  }
  await page.goto(s.url+'/my/nothing?lang=ar'); await page.screenshot({path:`${out}my-fault.png`,fullPage:true})
  await page.setViewportSize({width:1100,height:700})
  await page.goto(s.url+'/admin'); await page.locator('[name=key]').fill(s.key)
  await Promise.all([page.waitForEvent('load'), page.getByRole('button',{name:'Sign in'}).click()])
  await page.goto(s.url+'/admin/slips?type=EntitlementCredential')
  for (const format of ['A4','Letter']) console.log(format,'pages', (await page.pdf({format,margin:{top:'10mm',bottom:'10mm',left:'10mm',right:'10mm'}})).toString('latin1').match(/\/Type \/Page\b/g).length)
  await page.emulateMedia({media:'print'}); await page.setViewportSize({width:718,height:700})
  console.log(await page.locator('.slip').evaluateAll(a=>a.map(e=>e.offsetHeight)))
  await page.screenshot({path:out+'slips.png',fullPage:true})
  const p2=await browser.newPage({viewport:{width:1700,height:900}})
  await p2.setContent(['en_US','fr_FR','es_ES','ar_001','fault'].map(l=>`<img style="vertical-align:top;margin:4px" src="data:image/png;base64,${readFileSync(`${out}my-${l}.png`).toString('base64')}">`).join(''))
  await p2.screenshot({path:out+'all.png',fullPage:true})
  console.log(sms)
  try { console.log(execFileSync('dotnet',[PROGRAM,'doctor'],{env:{...process.env,...settings,ASPNETCORE_URLS:s.url,Issuant__DataDir:s.dataDir,Issuant__AdminKey:s.key}}).toString()) } catch(e){console.log(e.stdout.toString())}
} finally { await browser.close(); await s.stop(); gw.close() }
process.exit()
