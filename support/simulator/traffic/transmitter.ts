import type { Path } from '../../ipsec/path.js';
import type { Link } from '../../network/link.js';
import type { Observed } from '../../registration/history.js';
import type { ResponseContent } from '../../sip/draft.js';
import { responseTo, serialise } from '../../sip/draft.js';
import type { SipStack } from '../../sip/stack.js';
import type { Traffic } from '../../sip/traffic.js';
import { responsePath } from '../../sip/traffic.js';

/** Sends the SS's responses, and shows traffic to the checks. */
export class Transmitter {
  constructor(
    readonly stack: SipStack,
    readonly link: Link,
  ) {}

  reply(request: Traffic, content: ResponseContent, path: Path = responsePath(request)): Promise<Traffic> {
    const response = responseTo(request.message, request.path.remote, !request.path.saSet, content);
    return this.stack.respond(request, serialise(response), path);
  }

  observe({ message, time, path, spi, direction }: Traffic): Observed {
    const [source, destination] = direction === 'in' ? [path.remote, path.local] : [path.local, path.remote];
    const protection = path.saSet ? this.link.ipsec : 'none';
    return { message, delivery: { time, source, destination, spi, protection, transport: path.transport } };
  }
}
