import type { Bench } from '../bench/bench.js';
import type { Profile } from '../conformance/check.js';
import { readComments } from '../network/capture/comment.js';
import { isCapture } from '../packets/capture-file.js';
import type { Input } from '../packets/input.js';
import { addressOf, digestOf } from '../sip/fields.js';
import { sameUri } from '../sip/uri.js';
import { movesOf } from './behaviour/blind-spots.js';
import { provesKey } from './challenges.js';
import type { Inspection } from './inspection.js';
import { judgeUe, messagesOf } from './judge/ue.js';
import { whyNothingWasJudged } from './nothing-judged.js';
import type { BlindSpot, Gap, Recording } from './observation.js';
import { isMessage } from './observation.js';
import { readCapture } from './read/capture.js';
import { readText } from './read/text.js';
import type { UeTraffic } from './ues.js';
import { sortByUe } from './ues.js';
import { hasAddresses, sortByContent } from './ues-by-content.js';

type Warn = (text: string) => void;

function sort({ observations }: Recording, warn: Warn): { ues: UeTraffic[]; leftOut: number } {
  const byAddress = sortByUe(observations.filter(hasAddresses));
  const byContent = sortByContent(observations.filter((observation) => !hasAddresses(observation)));
  const ues = [...byAddress.ues, ...byContent.ues];
  const gaps = observations.filter((observation): observation is Gap => !isMessage(observation));
  const placed = new Set(gaps.length > 0 ? ues.flatMap(({ events }) => events.map((event) => event.observation)) : []);
  for (const gap of gaps) {
    if (placed.has(gap) || gap.cause === 'damaged') continue;
    warn(
      gap.cause === 'encrypted' || gap.cause === 'refused'
        ? 'Some ESP could not be decrypted. That takes its challenge in the capture, and K in a bench file.'
        : 'Some messages could not be read whole, as happens with a short snapshot length or a filter. They are not judged.',
    );
  }
  return { ues, leftOut: byAddress.leftOut + byContent.leftOut };
}

/** In the protocol's time, so that every rule which reads a time counts as the run did. */
function scaled(recording: Recording, scale: number): Recording {
  const observations = recording.observations.map((observation) => {
    const time = observation.time * scale;
    const delivery = isMessage(observation) && observation.delivery;
    return { ...observation, time, ...(delivery && { delivery: { ...delivery, time } }) };
  });
  return { ...recording, observations, end: recording.end && recording.end * scale };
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
export async function examine(
  input: Input,
  { bench, profile }: { bench?: Bench; profile: Profile },
): Promise<Inspection> {
  const warnings = new Set<string>();
  const warn = (text: string): void => void warnings.add(text);
  const read = await ((await isCapture(input)) ? readCapture(input, bench?.ue.aka?.key, warn) : readText(input, warn));
  const { scale, incomplete } = readComments(read.comments);
  const recording = { ...(scale === undefined ? read : scaled(read, scale)), lossy: read.lossy || incomplete };
  const { ues: traffic, leftOut } = sort(recording, warn);

  let described = traffic.filter((ue) => bench && describes(bench, ue));
  if (bench && described.length === 0 && traffic.length > 0) {
    // A wrong identity is a fault like any other, and the user has said which UE this is.
    described = traffic.length === 1 ? traffic : [];
    warn(`No UE in the file has the identities of the bench file.${described.length ? ' It is applied even so.' : ''}`);
  }
  const moves = movesOf(traffic);
  const blindSpotsOf = (ue: UeTraffic): BlindSpot[] =>
    ['', ...(ue.address ? [ue.address] : [])]
      .flatMap((address) => read.blindSpots?.get(address) ?? [])
      .map((spot) => ({ ...spot, since: spot.since * (scale ?? 1) }))
      .concat(moves.get(ue) ?? []);
  const ues = traffic.map((ue, index) =>
    judgeUe(ue, {
      bench: described.includes(ue) ? bench : undefined,
      profile,
      recording,
      scale: scale ?? 1,
      blindSpots: blindSpotsOf(ue),
      warn: (text) => warn(`UE ${index + 1}: ${text}`),
    }),
  );

  const summary = { pass: 0, fail: 0, warn: 0, waived: 0, 'not-judged': 0 };
  for (const { checks } of ues) checks.forEach(({ result }) => summary[result]++);
  if (ues.every(({ checks }) => checks.length === 0)) warn(whyNothingWasJudged(recording));
  return {
    formatVersion: 1,
    input: recording.input,
    profile,
    scale,
    summary,
    warnings: [...warnings],
    otherMessages: leftOut,
    ues,
  };
}
