import type { Bench } from '../bench/bench.js';
import type { Profile } from '../conformance/check.js';
import { isCapture } from '../packets/capture-file.js';
import type { Input } from '../packets/input.js';
import { addressOf, digestOf } from '../sip/fields.js';
import { sameUri } from '../sip/uri.js';
import { provesKey } from './challenges.js';
import type { Inspection } from './inspection.js';
import { judgeUe, messagesOf } from './judge/ue.js';
import { isMessage } from './observation.js';
import { readCapture } from './read/capture.js';
import { readText } from './read/text.js';
import type { UeTraffic } from './ues.js';
import { isCoreLeg, isReg, methodOf, sortByUe } from './ues.js';

type Warn = (text: string) => void;
type Sorted = ReturnType<typeof sortByUe>;

function fromText(input: Input, warn: Warn): Sorted {
  const message = readText(input, warn);
  const request = message.method === 'REGISTER' || isReg(message, 'SUBSCRIBE');
  if (request && isCoreLeg(message))
    warn('The message has headers that only the network adds, so no UE sent it as it is.');
  const judged = request ? !isCoreLeg(message) : message.method === undefined && methodOf(message) === 'NOTIFY';
  const events = [{ observation: { message, frame: 1, time: 0 }, fromUe: true }];
  return judged ? { ues: [{ events }], leftOut: 0 } : { ues: [], leftOut: 1 };
}

function fromCapture(input: Input, bench: Bench | undefined, warn: Warn): Sorted {
  const observations = readCapture(input, bench?.ue.aka?.key, warn);
  const sorted = sortByUe(observations);
  const placed = new Set(sorted.ues.flatMap(({ events }) => events.map(({ observation }) => observation)));
  for (const gap of observations) {
    if (isMessage(gap) || placed.has(gap)) continue;
    warn(
      gap.cause === 'encrypted' || gap.cause === 'refused'
        ? 'Some ESP could not be decrypted. That takes its challenge in the capture, and K in a bench file.'
        : 'Some messages could not be read whole, as happens with a short snapshot length. They are not judged.',
    );
  }
  return sorted;
}

function describes({ ue }: Bench, traffic: UeTraffic): boolean {
  if (ue.address !== undefined && traffic.address !== undefined) return ue.address === traffic.address;
  const identities = [ue.identities, ue.imsiIdentities ?? ue.identities];
  return messagesOf(traffic).some(
    ({ message }) =>
      identities.some(
        ({ impi, impus }) =>
          digestOf(message)?.get('username') === impi ||
          impus.some((impu) => sameUri(impu, addressOf(message, 'To')?.uri)),
      ) ||
      (ue.aka !== undefined && message.status === 401 && provesKey(message, ue.aka.key)),
  );
}

/** Its text is as the file has it: neither masked nor safe to print. */
export function examine(input: Input, { bench, profile }: { bench?: Bench; profile: Profile }): Inspection {
  const warnings = new Set<string>();
  const warn = (text: string): void => void warnings.add(text);
  const capture = isCapture(input);
  const { ues: traffic, leftOut } = capture ? fromCapture(input, bench, warn) : fromText(input, warn);

  let described = traffic.filter((ue) => bench && describes(bench, ue));
  if (bench && described.length === 0 && traffic.length > 0) {
    // A wrong identity is a fault like any other, and the user has said which UE this is.
    described = traffic.length === 1 ? traffic : [];
    warn(`No UE in the file has the identities of the bench file.${described.length ? ' It is applied even so.' : ''}`);
  }
  const ues = traffic.map((ue, index) =>
    judgeUe(ue, {
      bench: described.includes(ue) ? bench : undefined,
      profile,
      warn: (text) => warn(`UE ${index + 1}: ${text}`),
    }),
  );

  const summary = { pass: 0, fail: 0, warn: 0, waived: 0, 'not-judged': 0 };
  for (const { checks } of ues) for (const { result } of checks) summary[result]++;
  if (ues.every(({ checks }) => checks.length === 0)) {
    warn('Nothing was judged: the file shows no REGISTER, SUBSCRIBE for reg or response to its NOTIFY from a UE.');
  }
  return {
    formatVersion: 1,
    input: capture ? 'capture' : 'text',
    profile,
    summary,
    warnings: [...warnings],
    otherMessages: leftOut,
    ues,
  };
}
