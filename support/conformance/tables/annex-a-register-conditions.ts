// The conditions of TS 34.229-1 V14.7.0 A.1.1. Every REGISTER falls under just one of A1, A2, A3, A14 and A15.
import type { Capability } from '../../bench/bench.js';
import type { Condition } from '../condition.js';
import { choice, fact, numbered } from '../condition.js';
import { isProtected } from '../rules/addressing.js';

export const A1 = numbered(
  1,
  fact(
    'IMS security: a REGISTER that is sent unprotected',
    (subject) => subject.security === 'ims-aka' && !isProtected(subject),
  ),
);
export const A2 = numbered(2, fact('IMS security: a later REGISTER, over security associations', isProtected));
export const A3 = numbered(
  3,
  fact('GIBA', ({ security }) => security === 'giba'),
);
export const A14 = numbered(
  14,
  fact(
    'SIP Digest without TLS: an initial REGISTER',
    ({ security, purpose }) => security === 'sip-digest' && purpose === 'initial',
  ),
);
export const A15 = numbered(
  15,
  fact(
    'SIP Digest without TLS: a later REGISTER',
    ({ security, purpose }) => security === 'sip-digest' && purpose !== 'initial',
  ),
);

const declared = (number: number, capability: Capability, meaning: string): Condition =>
  numbered(
    number,
    choice(meaning, ({ ue }) => ue.capabilities.includes(capability)),
  );

export const ABLE: Readonly<Record<Capability, Condition>> = {
  nr: choice('The UE is attached over NR', ({ ue }) => ue.capabilities.includes('nr')),
  calls: choice('The UE can make a call', ({ ue }) => ue.capabilities.includes('calls')),
  mtsi: declared(4, 'mtsi', 'The UE supports multimedia telephony'),
  gruu: declared(5, 'gruu', 'The UE obtains and uses GRUUs'),
  smsip: declared(6, 'smsip', 'The UE receives SMS over IP'),
  video: declared(10, 'video', 'The UE supports the video feature tag'),
  'cs2ps-srvcc': declared(11, 'cs2ps-srvcc', 'The UE supports CS to PS SRVCC'),
  'cs2ps-srvcc-alerting': declared(12, 'cs2ps-srvcc-alerting', 'The UE supports CS to PS SRVCC while alerting'),
  accesstype: declared(13, 'accesstype', 'The UE supports the accesstype feature tag'),
  wlan: declared(16, 'wlan', 'The UE is attached over WLAN'),
  audio: declared(28, 'audio', 'The UE supports the audio feature tag, and the network signals voice over PS'),
};
