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
  /** Its retransmissions. */
  copies?: SeenMessage[];
}

/** Milliseconds. The same bytes this soon are one packet on two interfaces, as no SIP timer is so short. */
export const COPY_TIME = 200;
const TRANSACTION_TIME = transactionTimeout(RADIO_TIMERS);
const OPEN_REQUESTS = 64;

const TELLING = ['Call-ID', 'CSeq', 'Authorization', 'WWW-Authenticate', 'Expires', 'Security-Client'];

/** A request that moves from UDP to TCP keeps this. One with new credentials is new, whatever its branch. */
function identityOf(message: SipMessage, fromUe: boolean): string {
  return [fromUe, message.startLine, branchOf(message), ...TELLING.map((name) => header(message, name))].join('\n');
}

type Request = SequenceEntry & { observation: SeenMessage };

/** What a response repeats of its request. */
interface Echo {
  readonly branch?: string;
  readonly callId?: string;
  readonly number?: number;
  readonly method?: string;
}

function echoOf(message: SipMessage): Echo {
  const cseq = cseqOf(message);
  return { branch: branchOf(message), callId: header(message, 'Call-ID'), number: cseq?.number, method: cseq?.method };
}

const agreementOf = (a: Echo, b: Echo): number =>
  Number(a.branch === b.branch) +
  Number(a.callId === b.callId) +
  Number(a.number === b.number) +
  Number(a.method === b.method);

interface OpenRequest {
  readonly entry: Request;
  readonly echo: Echo;
}

/** A UE that echoes one field wrongly has still answered, so the request that agrees in most fields is the one. */
function requestFor(response: Echo, fromUe: boolean, requests: readonly OpenRequest[]): Request | undefined {
  const latest = (fields: number): Request | undefined =>
    requests.findLast(
      ({ entry, echo }) =>
        entry.fromUe !== fromUe && agreementOf(echo, response) === fields && (fields === 4 || !entry.response),
    )?.entry;
  return latest(4) ?? (fromUe ? latest(3) : undefined);
}

export function sequenceOf(events: readonly UeEvent[], scale: number): SequenceEntry[] {
  const sequence: SequenceEntry[] = [];
  const earlier = new Map<string, { first: Request; latest: Request }>();
  const requests: OpenRequest[] = [];
  for (const { observation, fromUe } of events) {
    if (!isMessage(observation)) {
      sequence.push({ observation, fromUe });
      continue;
    }
    const { message, time } = observation;
    const key = identityOf(message, fromUe);
    const same = earlier.get(key);
    if (same && time - same.first.observation.time < TRANSACTION_TIME * Math.max(scale, 1)) {
      const { observation: original } = same.latest;
      if (Math.abs(time - original.time) >= COPY_TIME || !original.message.bytes.equals(message.bytes)) {
        sequence.push((same.latest = { observation, fromUe, retransmission: true }));
        (same.first.copies ??= []).push(observation);
      } else if (observation.esp && !original.esp) {
        // The host that applies ESP may show the packet in the clear first.
        same.latest.observation = observation;
      }
      continue;
    }
    const echo = echoOf(message);
    const request = message.method === undefined ? requestFor(echo, fromUe, requests) : undefined;
    const final = (message.status ?? 0) >= 200;
    const entry: Request = { observation, fromUe, request: request?.observation };
    if (request && final) request.response ??= observation;
    if (message.method !== undefined && requests.push({ entry, echo }) > OPEN_REQUESTS) requests.shift();
    earlier.set(key, { first: entry, latest: entry });
    sequence.push(entry);
  }
  return sequence;
}
