// One UE's traffic with the copies taken out, the retransmissions marked, and each response beside its request.
import { branchOf, cseqOf } from '../../sip/fields.js';
import type { SipMessage } from '../../sip/message.js';
import { header } from '../../sip/message.js';
import { RADIO_TIMERS, transactionTimeout } from '../../sip/timers.js';
import type { Observation, SeenMessage } from '../observation.js';
import { isMessage } from '../observation.js';
import type { UeEvent } from '../ues.js';

export interface SequenceEntry {
  observation: Observation;
  readonly fromUe: boolean;
  readonly retransmission?: boolean;
  /** Of a response. */
  readonly request?: SeenMessage;
  /** Of a request: its final response. */
  response?: SeenMessage;
}

/** Milliseconds. The same bytes this soon are one packet on two interfaces, as no SIP timer is so short. */
export const COPY_TIME = 200;
const TRANSACTION_TIME = transactionTimeout(RADIO_TIMERS);
const OPEN_REQUESTS = 64;

/** A request that moves from UDP to TCP keeps this. One with new credentials is new, whatever its branch. */
function identityOf(message: SipMessage): string {
  const fields = ['Call-ID', 'CSeq', 'Authorization', 'WWW-Authenticate', 'Expires', 'Security-Client'];
  return [message.startLine, branchOf(message), ...fields.map((name) => header(message, name))].join('\n');
}

type Request = SequenceEntry & { observation: SeenMessage };

/** A UE that echoes one field wrongly has still answered, so the request that agrees in most fields is the one. */
function requestFor(response: SipMessage, fromUe: boolean, requests: readonly Request[]): Request | undefined {
  let best: Request | undefined;
  let most = 2;
  for (const request of requests) {
    const { message } = request.observation;
    const agreement = [
      branchOf(message) === branchOf(response),
      header(message, 'Call-ID') === header(response, 'Call-ID'),
      cseqOf(message)?.number === cseqOf(response)?.number,
      cseqOf(message)?.method === cseqOf(response)?.method,
    ].filter(Boolean).length;
    const eligible = request.fromUe !== fromUe && (agreement === 4 || (fromUe && !request.response));
    if (eligible && agreement > 2 && agreement >= most) [best, most] = [request, agreement];
  }
  return best;
}

export function sequenceOf(events: readonly UeEvent[]): SequenceEntry[] {
  const sequence: SequenceEntry[] = [];
  const earlier = new Map<string, { first: number; latest: Request }>();
  const requests: Request[] = [];
  for (const { observation, fromUe } of events) {
    if (!isMessage(observation)) {
      sequence.push({ observation, fromUe });
      continue;
    }
    const { message, time } = observation;
    const key = `${fromUe}\n${identityOf(message)}`;
    const same = earlier.get(key);
    if (same && time - same.first < TRANSACTION_TIME) {
      const { observation: original } = same.latest;
      if (Math.abs(time - original.time) >= COPY_TIME || !original.message.bytes.equals(message.bytes)) {
        sequence.push((same.latest = { observation, fromUe, retransmission: true }));
      } else if (observation.esp && !original.esp) {
        // The host that applies ESP may show the packet in the clear first.
        same.latest.observation = observation;
      }
      continue;
    }
    const request = message.method === undefined ? requestFor(message, fromUe, requests) : undefined;
    const final = (message.status ?? 0) >= 200;
    const entry: Request = { observation, fromUe, request: request?.observation };
    if (request && final) request.response ??= observation;
    if (message.method !== undefined && requests.push(entry) > OPEN_REQUESTS) requests.shift();
    earlier.set(key, { first: time, latest: entry });
    sequence.push(entry);
  }
  return sequence;
}
