// Checks a webhook with the Standard Webhooks library. Options: secret, headers, body. Gives the payload.
import { Webhook } from 'standardwebhooks'
import { run } from './command.mjs'

await run(({ secret, headers, body }) => new Webhook(secret).verify(body, headers))
