// What `inspect` says of one UE: who it is, its ladder and its rows.
import type { AkaKey } from '../../auth/aka.js';
import { formatEndpoint } from '../../packets/address.js';
import { addressOf } from '../../sip/fields.js';
import { header, titleOf } from '../../sip/message.js';
import { challengeIn, isAka, provesKey } from '../challenges.js';
import type { InspectedCheck, InspectedMessage, InspectedUe } from '../inspection.js';
import type { SeenMessage } from '../observation.js';
import { isMessage } from '../observation.js';
import type { UeTraffic } from '../ues.js';
import { Protection } from './protection.js';
import { sequenceOf } from './transactions.js';
import type { UeOptions } from './ue-judge.js';
import { UeJudge } from './ue-judge.js';

export const messagesOf = ({ events }: UeTraffic): SeenMessage[] =>
  events.map(({ observation }) => observation).filter(isMessage);

function provenKey(seen: readonly SeenMessage[], { bench, warn }: UeOptions): AkaKey | undefined {
  const key = bench?.ue.aka?.key;
  if (!key || seen.some(({ message }) => provesKey(message, key))) return key;
  if (seen.some(({ message }) => isAka(challengeIn(message)))) {
    warn('the key in the bench file fits no challenge, and is not used. Check K, and OP against OPc.');
  }
  return undefined;
}

export function judgeUe(traffic: UeTraffic, options: UeOptions): InspectedUe {
  const sequence = sequenceOf(traffic.events, options.scale);
  const protection = new Protection(sequence, options.bench?.ss.ipsec);
  const all = messagesOf(traffic);
  const ueJudge = new UeJudge(all, protection, provenKey(all, options), options);
  const checks: InspectedCheck[] = [];
  const isText = options.recording.input === 'text';
  const messages = sequence.map((entry, index): InspectedMessage => {
    const { observation, fromUe } = entry;
    const id = index + 1;
    const { rows, title = '', role, security, purpose } = ueJudge.take(entry, id);
    if (rows) checks.push(...rows);
    const seen = isMessage(observation) ? observation : undefined;
    const delivery = seen?.delivery;
    return {
      id,
      frame: isText ? undefined : observation.frame,
      line: isText ? observation.frame : undefined,
      time:
        options.recording.end === undefined ? undefined : Math.round((observation.time / options.scale) * 1000) / 1e6,
      from: fromUe ? 'UE' : 'network',
      title: seen ? titleOf(seen.message) : title,
      role,
      security,
      purpose,
      transport: delivery?.transport,
      source: isMessage(observation) ? delivery && formatEndpoint(delivery.source) : observation.source || undefined,
      destination: isMessage(observation)
        ? delivery && formatEndpoint(delivery.destination)
        : observation.destination || undefined,
      saSet: protection.setNumber(observation),
      spi: observation.esp?.spi,
    };
  });
  const own = messagesOf({ events: traffic.events.filter(({ fromUe }) => fromUe) }).map(({ message }) => message);
  const named = own.find(({ method }) => method === 'REGISTER') ?? own[0];
  return {
    address: traffic.address,
    identity: named && addressOf(named, 'To')?.uri,
    userAgent: own.map((message) => header(message, 'User-Agent')).find(Boolean),
    bench: options.bench !== undefined,
    messages,
    checks: checks.concat(ueJudge.behaviour()),
  };
}
