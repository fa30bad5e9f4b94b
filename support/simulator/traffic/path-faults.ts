// Causes of an absence that lie in the bench or on the path. Each is a clause that says what to check.
import { addressBehindNat } from '../../conformance/rules/translation.js';
import { COPIES_LOST_BY_CHANCE } from '../../conformance/timing.js';
import { formatEndpoint } from '../../packets/address.js';
import { branchOf } from '../../sip/fields.js';
import { FIXED_TIMERS } from '../../sip/timers.js';
import type { Traffic } from '../../sip/traffic.js';
import { SECURITY_NAMES } from '../settings.js';
import type { Simulator } from '../simulator.js';
import type { LogEntry } from './message-log.js';

export const destinationOf = ({ path }: Traffic): string =>
  `${formatEndpoint(path.remote)} over ${path.transport}${path.saSet ? ` on SA set ${path.saSet.number}` : ''}`;

const fromUe = (ss: Simulator, since: number): LogEntry[] =>
  ss.log
    .since(since)
    .filter(({ direction, peer, foreign }) => direction === 'in' && peer === ss.ue.address && !foreign);

/** A message that a step took shows that the path worked then. */
const lastSuccess = (ss: Simulator, since: number): number =>
  fromUe(ss, since).findLast(({ place }) => place)?.time ?? since;

function linkFault(ss: Simulator, since: number): string | undefined {
  const start = lastSuccess(ss, since);
  const faults = ss.transmitter.link.faults().filter(({ peer }) => peer === ss.ue.address);
  // Fragments explain only a request without a response, and only until some have got through.
  const awaitsResponse = ss.log
    .since(start)
    .some(({ direction, place, traffic }) => direction === 'out' && place && traffic?.message.method);
  const suspect = awaitsResponse && !faults.some(({ time, fragmented }) => fragmented && time < start);
  return faults.findLast(({ time, fragmented }) => time >= start && (suspect || !fragmented))?.description;
}

function natOnTheWay(ss: Simulator, since: number): string | undefined {
  const { security } = ss.settings;
  const remedy = `${SECURITY_NAMES[security]} needs a path without NAT`;
  const entries = ss.log.since(0).filter(({ direction }) => direction === 'in');
  const { address } = ss.ue;
  const registers = entries.flatMap(({ traffic, peer }) =>
    traffic?.message.method === 'REGISTER' ? { peer, inside: addressBehindNat(traffic.message, peer) } : [],
  );
  const direct = registers.find(({ peer }) => peer === address);
  const { peer, inside } = direct ?? registers.find((register) => register.inside === address) ?? {};
  const sign = inside && `the REGISTER names ${inside} but came from ${peer}, as through a NAT`;
  if (security === 'sip-digest') return sign && !direct ? `${sign}; ue.address must be the outer address` : undefined;
  if (ss.unreadable.since(since).some(({ discard }) => discard?.cause === 'translated')) {
    return sign ? `${sign}; ${remedy}` : `a NAT does that, and ${remedy}`;
  }
  // No NAT can mend a checksum inside ESP.
  const ruledOut = entries.some(({ traffic }) => traffic?.spi !== undefined && !traffic.unchecked);
  // Other ESP that the SS refused has a cause of its own.
  const refused = ss.unreadable.since(since).length > 0;
  return sign && !ruledOut && !refused ? `${sign}; ${remedy}` : undefined;
}

/** The UE has sent nothing but copies of a request that the SS has answered, and may then have started again. */
export function lostResponse(ss: Simulator, since: number): { copies: number; clause: string } | undefined {
  const entries = fromUe(ss, since).filter(({ time, refused }) => time > since && refused !== 'keep-alive');
  const request = entries[0]?.role === 'retransmission' ? entries[0].traffic?.message : undefined;
  if (request?.method === undefined) return undefined;
  const belongs = ({ traffic }: LogEntry): boolean =>
    traffic !== undefined && branchOf(traffic.message) === branchOf(request);
  const startsAgain = ({ traffic }: LogEntry): boolean => traffic?.message.method === 'REGISTER';
  const response = ss.log.since(since).findLast((entry) => entry.direction === 'out' && belongs(entry));
  if (!response?.traffic || !entries.every((entry) => belongs(entry) || startsAgain(entry))) return undefined;
  // Only Timer E shows that a response is missed: it runs over UDP, and takes T1 or more (RFC 3261 17.1.2.2).
  const times = entries
    .filter((entry) => belongs(entry) && entry.traffic?.path.transport === 'UDP')
    .map(({ time }) => time);
  const copies = times.filter((time, index) => time - (times[index - 1] ?? since) > FIXED_TIMERS.t1 / 2).length;
  if (copies === 0) return undefined;
  return {
    copies,
    clause:
      `the UE only repeats its ${request.method}, so the ${response.title} does not seem to reach it: ` +
      `check the way back, to ${destinationOf(response.traffic)}`,
  };
}

export function pathFault(ss: Simulator, since: number): string | undefined {
  const lost = lostResponse(ss, since);
  const wayBack = lost && lost.copies > COPIES_LOST_BY_CHANCE ? lost.clause : undefined;
  const causes = [linkFault(ss, since), wayBack, natOnTheWay(ss, since)].filter((cause) => cause !== undefined);
  return causes.length > 0 ? causes.join('; ') : undefined;
}
