import type { Path } from '../../ipsec/path.js';
import type { Clock } from '../../network/clock.js';
import type { Link } from '../../network/link.js';
import type { Seen } from '../../registration/history.js';
import type { Registration } from '../../registration/registration.js';
import type { ClientTransaction } from '../../sip/client-transaction.js';
import type { ResponseContent } from '../../sip/draft.js';
import { responseTo, serialise } from '../../sip/draft.js';
import { parseMessage } from '../../sip/parser.js';
import type { Attempt, SipStack } from '../../sip/stack.js';
import type { Traffic } from '../../sip/traffic.js';
import { responsePath } from '../../sip/traffic.js';

/**
 * Sends the SS's messages, and shows traffic to the model and the checks. The model hears of a message before it
 * leaves, as the UE's next one may come before the socket reports back.
 */
export class Transmitter {
  readonly #clock: Clock;
  readonly #registration: Registration;

  constructor(
    readonly stack: SipStack,
    readonly link: Link,
    clock: Clock,
    registration: Registration,
  ) {
    this.#clock = clock;
    this.#registration = registration;
  }

  /** A response that is no concern of the registration. */
  reply(request: Traffic, content: ResponseContent): Promise<Traffic> {
    return this.stack.respond(request, this.#response(request, content), responsePath(request));
  }

  /** A final response to a REGISTER that the model has had, or to a SUBSCRIBE for the reg event package. */
  respond(request: Traffic, content: ResponseContent, path: Path = responsePath(request)): Promise<Traffic> {
    const bytes = this.#response(request, content);
    const response = this.#leaving({ bytes, path });
    this.#registration.responded(this.observe(request), response);
    return this.stack.respond(request, bytes, path, response.message);
  }

  async notify(attempts: readonly Attempt[]): Promise<ClientTransaction> {
    if (attempts[0]) this.#registration.notified(this.#leaving(attempts[0]));
    return this.stack.request(attempts);
  }

  observe({ message, time, path, spi, unchecked, direction }: Traffic): Seen {
    const [source, destination] = direction === 'in' ? [path.remote, path.local] : [path.local, path.remote];
    const protection = path.saSet ? this.link.ipsec : 'none';
    const delivery = { time, source, destination, spi, unchecked, protection, transport: path.transport } as const;
    return { message, time, delivery, esp: path.saSet && { nonce: path.saSet.nonce } };
  }

  #response({ message, path }: Traffic, content: ResponseContent): Buffer {
    return serialise(responseTo(message, path.remote, !path.saSet, content));
  }

  #leaving({ bytes, path }: Attempt): Seen {
    const message = parseMessage(bytes);
    if ('refused' in message) throw new Error(`the message to be sent is ${message.refused}`);
    return this.observe({ message, path, time: this.#clock.now(), direction: 'out' });
  }
}
