// A real SMTP server on loopback. Options: port, and password if it is to demand one.
// It prints "ready", then each message as a JSON line, parsed and with its QR image decoded.
// It refuses unknown@… for good and greylisted@… once.
import jsQR from 'jsqr'
import { simpleParser } from 'mailparser'
import { PNG } from 'pngjs'
import { SMTPServer } from 'smtp-server'

const { port, password } = JSON.parse(process.argv[2])
const seen = new Set()
const refusal = (responseCode, message) => Object.assign(new Error(message), { responseCode })

function describe(image) {
  const { data, width, height } = PNG.sync.read(image.content)
  return { cid: image.cid, type: image.contentType, disposition: image.contentDisposition, qr: jsQR(new Uint8ClampedArray(data), width, height)?.data }
}

new SMTPServer({
  authOptional: !password,
  allowInsecureAuth: true,
  disabledCommands: ['STARTTLS'],
  disableReverseLookup: true,
  onAuth: (auth, _, done) => (auth.password === password ? done(null, { user: auth.username }) : done(refusal(535, 'Wrong password'))),
  onRcptTo({ address }, _, done) {
    const isNew = !seen.has(address)
    seen.add(address)
    if (address.startsWith('unknown@')) done(refusal(550, `<${address}> does not exist`))
    else done(address.startsWith('greylisted@') && isNew ? refusal(450, `<${address}> is greylisted`) : null)
  },
  async onData(stream, session, done) {
    const mail = await simpleParser(stream, { keepCidLinks: true })
    const recipients = session.envelope.rcptTo.map((recipient) => recipient.address)
    const { subject, text, html } = mail
    console.log(JSON.stringify({ recipients, from: mail.from.value, to: mail.to.value, headers: [...mail.headers.keys()], subject, text, html, images: mail.attachments.map(describe) }))
    done()
  },
})
  .on('error', (error) => {
    if (error.syscall === 'listen') throw error
  })
  .listen(port, '127.0.0.1', () => console.log('ready'))

process.stdin.on('end', () => process.exit()).resume()
