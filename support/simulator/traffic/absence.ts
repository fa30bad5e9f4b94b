// When an awaited message does not come, the reason says what came instead.
import { formatEndpoint } from '../../packets/address.js';
import type { RegisterPurpose } from '../../registration/history.js';
import { addressOf, branchOf, eventOf } from '../../sip/fields.js';
import { titleOf } from '../../sip/message.js';
import type { Traffic } from '../../sip/traffic.js';
import { describeKind, endsSubscription } from '../requests.js';
import type { Simulator } from '../simulator.js';
import type { LogEntry } from './message-log.js';
import { otherProtocolOf } from './other-protocols.js';
import { destinationOf, lostResponse, pathFault } from './path-faults.js';

const MOST_LISTED = 4;

export const OP_HINT = 'check K in the bench file, and whether the card has OP or OPc';

function nameOf(traffic: Traffic, { background }: Simulator): string {
  const { message } = traffic;
  const [title, kind] = [titleOf(message), background.kindOf(traffic)];
  if (kind) return `${describeKind(kind, message)},`;
  if (message.method === undefined) return `${title} that answers no awaited request`;
  if (message.method !== 'SUBSCRIBE') return title;
  return endsSubscription(message) ? `${title} with expiry 0` : `${title} for ${eventOf(message)}`;
}

export function describeWayIn({ path }: Traffic, { settings, ue }: Simulator): string {
  if (path.saSet) return `on SA set ${path.saSet.number}`;
  const guarded = path.local.port !== settings.bench.ss.port && settings.security === 'ims-aka';
  const origin = (ue.address ?? path.remote.address) === path.remote.address ? '' : ` from ${path.remote.address}`;
  return (guarded ? `in plaintext on the protected port ${path.local.port}` : 'in the clear') + origin;
}

function describe({ traffic, title, role, foreign, peer }: LogEntry, ss: Simulator): string {
  if (!traffic) return peer === ss.ue.address ? title : `${title} from ${peer}`;
  if (role === 'retransmission') return `a retransmitted ${title}`;
  if (!foreign) return `${nameOf(traffic, ss)} ${describeWayIn(traffic, ss)}`;
  const identity = addressOf(traffic.message, 'From')?.uri.slice(0, 200) ?? 'nobody';
  return `${title} of ${identity} from ${formatEndpoint(traffic.path.remote)}, whom the bench file does not describe`;
}

function whatCameInstead(ss: Simulator, since: number): string | undefined {
  const { address } = ss.ue;
  const fromUe = (peer: string): boolean => address === undefined || peer === address;
  const strays = ss.log.strays(since).filter(({ peer, refused }) => fromUe(peer) && refused !== 'keep-alive');
  const stalled = ss.transmitter.stack
    .unfinished()
    .filter(({ path, time }) => fromUe(path.remote.address) && time >= since)
    .map(
      ({ bytes }) =>
        otherProtocolOf(bytes) ??
        `${bytes.length} bytes of an unfinished message over TCP, as after a wrong Content-Length`,
    );
  // What IPsec refused explains most, so it goes first.
  const ordered = strays.toSorted((a, b) => Number(b.role === 'discarded') - Number(a.role === 'discarded'));
  const kinds = [...new Set([...stalled, ...ordered.map((entry) => describe(entry, ss))])];
  if (kinds.length === 0) return undefined;
  return `${kinds.slice(0, MOST_LISTED).join('; ')}${kinds.length > MOST_LISTED ? '; and more' : ''}`;
}

const waited = (ss: Simulator, since: number): string => `${Math.round((ss.now() - since) / 1000)} s`;

export interface Explanation {
  /** What a check found: "nothing in 128 s", or "none in 128 s, but ESP with SPI 4711 and a bad ICV". */
  readonly actual: string;
  /** The bench or the path is at fault, or the SS cannot tell that it is not. */
  readonly doubtful: boolean;
}

/** Where the request went that the SS sent at `since`, if no step has had its response. */
function unansweredRequest(ss: Simulator, since: number): string | undefined {
  const entries = ss.log.since(since);
  const request = entries.find(
    ({ direction, place, time, traffic }) => direction === 'out' && place && time === since && traffic?.message.method,
  )?.traffic;
  if (request?.message.method === undefined) return undefined;
  const transaction = entries.filter(
    ({ traffic }) => traffic && branchOf(traffic.message) === branchOf(request.message),
  );
  if (transaction.some(({ direction, place }) => direction === 'in' && place)) return undefined;
  const copies = transaction.flatMap(({ traffic }) => (traffic?.direction === 'out' ? destinationOf(traffic) : []));
  const { method, bytes } = request.message;
  return `the ${method} of ${bytes.length} bytes went to ${[...new Set(copies)].join(', and to ')}`;
}

/** Until a card has accepted a challenge, its silence may be the bench file's fault (TS 24.229 5.1.1.5.12). */
function unprovenKey(ss: Simulator, since: number): { hint?: string; doubtful: boolean } {
  const dropped = ss.unreadable.since(since);
  const doubtful = dropped.length === 0;
  const proven = ss.log
    .since(0)
    .some(
      ({ discard, traffic, direction }) =>
        direction === 'in' && (discard?.authentic === true || traffic?.spi !== undefined),
    );
  const causes = [
    lostResponse(ss, since)?.clause,
    proven ? undefined : `${OP_HINT}; after two refused challenges, also ue.aka.sqn`,
    doubtful && ss.transmitter.link.ipsec === 'esp' ? 'a firewall or a NAT may also drop ESP' : undefined,
  ];
  return { hint: causes.filter(Boolean).join('; '), doubtful };
}

/** A UE that wants a security agreement rightly gives up a challenge without one (TS 24.229 5.1.1.5.1). */
function unmetOffer({ settings, registration }: Simulator): string | undefined {
  const { offers, response } = registration.history;
  const unmet = settings.bench.ss.ipsec === 'none' && offers.length > 0 && response?.message.status === 401;
  return unmet ? 'the UE offered a security agreement, but ss.ipsec is none' : undefined;
}

/** Why nothing awaited has come since the SS's message at `since`. `purpose` is that of an awaited REGISTER. */
export function explainAbsence(ss: Simulator, since: number, about: { purpose?: RegisterPurpose } = {}): Explanation {
  const instead = whatCameInstead(ss, since);
  const found =
    instead === undefined ? `nothing in ${waited(ss, since)}` : `none in ${waited(ss, since)}, but ${instead}`;
  const fault = pathFault(ss, since) ?? (about.purpose && unmetOffer(ss));
  const unproven = about.purpose === 'answer' && ss.settings.security === 'ims-aka' && !ss.registrar.binding;
  const { hint, doubtful } =
    fault === undefined && unproven ? unprovenKey(ss, since) : { hint: fault, doubtful: fault !== undefined };
  const remarks = [unansweredRequest(ss, since), hint].filter(Boolean).join('; ');
  return { actual: remarks ? `${found} (${remarks})` : found, doubtful };
}

/** Whether IPsec, the bench or the path has stopped something since then, so that the UE had cause to start again. */
export const wasHindered = (ss: Simulator, since: number): boolean =>
  ss.unreadable.since(since).length > 0 || pathFault(ss, since) !== undefined;

/** The same as a sentence: "No REGISTER arrived within 120 s." */
export function stateAbsence(ss: Simulator, awaited: string, since: number): string {
  const [instead, fault] = [whatCameInstead(ss, since), pathFault(ss, since)];
  const sentences = [
    `No ${awaited} arrived within ${waited(ss, since)}.`,
    instead && `The SS received only ${instead}.`,
    fault && `${fault.charAt(0).toUpperCase()}${fault.slice(1)}.`,
  ];
  return sentences.filter(Boolean).join(' ');
}
