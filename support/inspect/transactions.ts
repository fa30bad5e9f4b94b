// One UE's traffic with the copies taken out, the retransmissions marked, and each response beside its request.
import { branchOf, cseqOf } from '../sip/fields.js';
import { header } from '../sip/message.js';
import type { SipMessage } from '../sip/message.js';
import { RADIO_TIMERS, transactionTimeout } from '../sip/timers.js';
import { isMessage } from './sighting.js';
import type { SeenMessage, Sighting } from './sighting.js';
import type { UeEvent } from './ues.js';

export interface Turn {
  sighting: Sighting;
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

type Request = Turn & { sighting: SeenMessage };

/** A UE that echoes one field wrongly has still answered, so the request that agrees in most fields is the one. */
function requestFor(response: SipMessage, fromUe: boolean, requests: readonly Request[]): Request | undefined {
  let best: Request | undefined;
  let most = 2;
  for (const request of requests) {
    const { message } = request.sighting;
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

export function turnsOf(events: readonly UeEvent[]): Turn[] {
  const turns: Turn[] = [];
  const earlier = new Map<string, { first: number; latest: Request }>();
  const requests: Request[] = [];
  for (const { sighting, fromUe } of events) {
    if (!isMessage(sighting)) {
      turns.push({ sighting, fromUe });
      continue;
    }
    const { message, time } = sighting;
    const key = `${fromUe}\n${identityOf(message)}`;
    const same = earlier.get(key);
    if (same && time - same.first < TRANSACTION_TIME) {
      const { sighting: original } = same.latest;
      if (Math.abs(time - original.time) >= COPY_TIME || !original.message.bytes.equals(message.bytes)) {
        turns.push((same.latest = { sighting, fromUe, retransmission: true }));
      } else if (sighting.esp && !original.esp) {
        // The host that applies ESP may show the packet in the clear first.
        same.latest.sighting = sighting;
      }
      continue;
    }
    const request = message.method === undefined ? requestFor(message, fromUe, requests) : undefined;
    const final = (message.status ?? 0) >= 200;
    const turn: Request = { sighting, fromUe, request: request?.sighting };
    if (request && final) request.response ??= sighting;
    if (message.method !== undefined && requests.push(turn) > OPEN_REQUESTS) requests.shift();
    earlier.set(key, { first: time, latest: turn });
    turns.push(turn);
  }
  return turns;
}
