// Rules on the unprotected port of the UE. No bench file names that port, so the UE has to agree with itself.
import { boundContact, topVia } from '../../sip/fields.js';
import type { SipMessage } from '../../sip/message.js';
import { DEFAULT_SIP_PORT } from '../../sip/traffic.js';
import { parseSipUri } from '../../sip/uri.js';
import type { Rule, Subject } from '../check.js';
import { all, always, any, fact, guard } from '../condition.js';
import type { Finding } from '../finding.js';
import { about, equal, known, satisfies } from '../finding.js';
import { eachContact, overUdp } from './addressing.js';

const portOf = (uri: string | undefined): number => parseSipUri(uri)?.port ?? DEFAULT_SIP_PORT;
const viaPortOf = (message: SipMessage): number => topVia(message)?.port ?? DEFAULT_SIP_PORT;

const registeredPort = ({ history }: Subject): number =>
  portOf(boundContact(known(history.first ?? history.registered?.request, 'the first REGISTER').message)?.uri);

/** A UE may send from another port than the one that it listens on, so either will do. */
function ownPort(port: number, named: number, where: string, { delivery }: Subject): Finding {
  if (port === named) return equal(port, named);
  const source = known(delivery, 'the source port').source.port;
  return satisfies(`${source}, the source port, or the port in ${where}`, port, port === source);
}

export const viaHasPort: Rule = {
  header: 'Via',
  description: 'Via has a port.',
  when: overUdp,
  judge: ({ message }) => satisfies('a port', topVia(message)?.port, topVia(message)?.port !== undefined),
  explains: ({ id }) => id.endsWith('.via.port'),
};

export const viaPort: Rule = {
  header: 'Via',
  description: 'Via holds the port that the request comes from, or the one in the Contact that the UE registers.',
  when: overUdp,
  judge: (subject) => {
    const { message, purpose } = subject;
    const contact = purpose === 'initial' ? portOf(boundContact(message)?.uri) : registeredPort(subject);
    return about('port', ownPort(viaPortOf(message), contact, 'Contact', subject));
  },
};

const isLater = fact('after the first REGISTER', ({ purpose }) => purpose !== 'initial');

export const contactPort: Rule = {
  header: 'Contact',
  description:
    'Contact of a first REGISTER holds the port that the request comes from, or the one in Via. Later requests may repeat it, and any other than REGISTER must.',
  when: all(
    any(isLater, overUdp),
    guard(({ message }) => parseSipUri(boundContact(message)?.uri)?.parameters.has('gr') === false, always),
  ),
  judge: (subject) =>
    about(
      'port',
      eachContact(subject, (contact) => {
        const port = portOf(contact?.uri);
        if (subject.purpose === undefined) return equal(port, registeredPort(subject));
        if (subject.purpose !== 'initial' && port === registeredPort(subject)) return equal(port, port);
        return ownPort(port, viaPortOf(subject.message), 'Via', subject);
      }),
    ),
  explains: ({ id }) => id.endsWith('.expiry.zero') || id.endsWith('.contact.kept'),
};
