// Where a file cannot show what a UE did, although it has no traffic that could not be read.
import type { Finding } from '../../conformance/finding.js';
import { addressOf, expiryOf, instanceOf, terminatesSubscription } from '../../sip/fields.js';
import type { SipMessage } from '../../sip/message.js';
import type { SequenceEntry } from '../judge/transactions.js';
import type { BlindSpot, SeenMessage } from '../observation.js';
import { addBlindSpot, isMessage } from '../observation.js';
import type { UeTraffic } from '../ues.js';
import { identityKey, isReg, methodOf } from '../ues.js';
import type { Expectation, ModelledMessage, Standing } from './expectation.js';

const REASONS = {
  clock: "the capture's clock jumps",
  pause: 'all traffic stops for a while, as when a capture is paused',
  skip: "the UE's ESP sequence numbers show that the file lacks some of its packets",
  move: 'the UE went on at another address',
} as const;

/** Each time that the same identity and instance register at another address, the UE at the old one has moved. */
export function movesOf(ues: readonly UeTraffic[]): Map<UeTraffic, BlindSpot[]> {
  const registers: { ue: UeTraffic; seen: SeenMessage }[] = [];
  for (const ue of ues.length > 1 ? ues : []) {
    for (const { observation: seen } of ue.events) {
      if (isMessage(seen) && seen.message.method === 'REGISTER') registers.push({ ue, seen });
    }
  }
  const latest = new Map<string, UeTraffic>();
  const moves = new Map<UeTraffic, BlindSpot[]>();
  for (const { ue, seen } of registers.sort((a, b) => a.seen.frame - b.seen.frame)) {
    const { message, frame, time } = seen;
    const device = `${identityKey(addressOf(message, 'To')?.uri)} ${instanceOf(message) ?? ''}`;
    const earlier = latest.get(device);
    latest.set(device, ue);
    if (!earlier || earlier.address === ue.address) continue;
    const spots = moves.get(earlier) ?? [];
    addBlindSpot(spots, { cause: 'move', after: frame - 1, before: frame, since: time });
    moves.set(earlier, spots);
  }
  return moves;
}

/** Why the file may not show all that the UE did between a cause and its deadline. */
export function blindnessUntil(
  spots: readonly BlindSpot[],
  cause: ModelledMessage,
  deadline: number,
): string | undefined {
  const spot = spots.find(({ before, since }) => before > cause.frame && since <= deadline);
  return spot && REASONS[spot.cause];
}

/** Why a finding does not stand. `settledBy` is absent if no message has settled the expectation. */
export function blindnessTo(
  spots: readonly BlindSpot[],
  { cause, expectation }: { cause: ModelledMessage; expectation: Expectation },
  { outcome }: Finding,
  settledBy: ModelledMessage | undefined,
): string | undefined {
  if (outcome === 'undecidable') return undefined;
  const { demands, deadline } = expectation;
  const restsOnAbsence = demands === 'message' ? outcome === 'broken' : outcome === 'holds';
  const telling = spots.filter(
    (spot) =>
      spot.after < (settledBy?.frame ?? Infinity) &&
      (spot.cause === 'clock' || (restsOnAbsence && (spot.cause !== 'move' || !settledBy))),
  );
  return blindnessUntil(telling, cause, deadline);
}

/** A response without its request, or one that shows a subscription at work for a UE that has yet to register. */
export function showsLoss(response: SipMessage, { request, fromUe }: SequenceEntry, before: Standing): boolean {
  const { status = 0 } = response;
  if (status < 200) return false;
  if (!request) return methodOf(response) === (fromUe ? 'NOTIFY' : 'SUBSCRIBE');
  if (status >= 300 || before.registered || before.history.response?.message.status !== 401) return false;
  const { message } = request;
  return fromUe
    ? isReg(message, 'NOTIFY') && !terminatesSubscription(message)
    : isReg(message, 'SUBSCRIBE') && expiryOf(message) !== 0;
}
