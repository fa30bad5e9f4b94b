// Faults in the credentials, and in the handling of a challenge.
import type { DigestInput } from '../../auth/digest.js';
import type { Behaviour } from '../behaviour.js';
import type { Edit } from './edits.js';
import { beside, change, drop, edit, on, once, refreshes, swap, withhold } from './edits.js';
import type { Fault } from './fault.js';
import { fails, fault, inconclusive, INITIAL, V6, warns } from './fault.js';

const answers = on('answer');
const RESPONSE = 'A.1.1.authorization.response';

const computing = (mistake: (input: DigestInput) => Partial<DigestInput>): Behaviour => ({
  digest: (input) => ({ ...input, ...mistake(input) }),
});

const parameter = (name: string, value: string): Edit =>
  swap('Authorization', new RegExp(`\\b${name}=("[^"]*"|[^,]*)`), `${name}=${value}`);

const without = (name: string): Edit => swap('Authorization', new RegExp(`, ${name}=("[^"]*"|[^,]*)`), '');

const emptied = (credentials: string): string =>
  `Digest ${(credentials.match(/\b(username|realm|uri)="[^"]*"/g) ?? []).join(', ')}, nonce="", response=""`;

const emptyCredentials = (place: 'before' | 'after'): Edit => beside('Authorization', place, emptied);

export const flipped = (key: Buffer): Buffer => Buffer.from(key.map((byte) => byte ^ 0xff));

const withWrongOp: Behaviour = {
  settings: (settings) => {
    const { akaKey: key } = settings;
    // The XOR algorithm has no OP, so there the mistake is in K.
    const akaKey =
      key?.algorithm === 'milenage' ? { ...key, opc: flipped(key.opc) } : key && { ...key, k: flipped(key.k) };
    return { ...settings, akaKey };
  },
};

/** The header names the private identity, as it should; only the computation uses its user part. */
const withBareUsername = (): Behaviour => {
  let impi = '';
  return {
    ...computing(({ username }) => ({ username: (impi = username).split('@')[0] })),
    ...edit(on('answer', 'refresh', 'deregistration'), (outgoing) => parameter('username', `"${impi}"`)(outgoing)),
  };
};

// prettier-ignore
export const AUTHENTICATION_FAULTS: readonly Fault[] = [
  fault('res-cut-at-zero', 'Treats RES as a C string, which ends at its first zero byte.',
    computing(({ password }) => ({ password: password.includes(0) ? password.subarray(0, password.indexOf(0)) : password })),
    fails('OWN-10', RESPONSE)),
  fault('res-as-hex', 'Computes the digest from RES as hex text, instead of its bytes.',
    computing(({ password }) => ({ password: Buffer.from(password.toString('hex')) })), fails(INITIAL, RESPONSE)),
  fault('wrong-digest-username', 'Computes the digest from its private identity without the domain.',
    withBareUsername, fails(INITIAL, RESPONSE)),
  fault('wrong-op', 'Has another OP than the network, and so refuses a valid challenge. The bench file may be the one at fault.',
    withWrongOp, inconclusive(INITIAL), inconclusive('9.2'),
    // A UE refuses only two challenges in a row, and its silence after the third looks like any other.
    inconclusive('9.1', 'arrival.answer')),
  fault('ignores-challenge', 'Does not answer a 401.',
    edit(answers, withhold), inconclusive('8.1', 'arrival.answer')),
  fault('no-authorization', 'Refreshes without Authorization.',
    edit(refreshes, drop('Authorization')), fails('8.2', 'A.1.1.authorization.present'), fails('H.11.2', 'A.1.1.authorization.present'),
    fails(V6, 'v6.register.authorization.present')),
  fault('merged-authorization', 'Joins two sets of credentials on one line.',
    edit(refreshes, change('Authorization', (value) => `${value}, ${value}`)), fails(V6, 'v6.register.authorization.single')),
  ...(['before', 'after'] as const).map((place) =>
    fault(`empty-authorization-${place}`, `Sends the empty Authorization of its first REGISTER again, ${place} the one with its answer.`,
      edit(answers, emptyCredentials(place)), warns(INITIAL, 'A.1.1.authorization.second'), warns('H.11.2', 'A.1.1.authorization.second'),
      warns(V6, 'v6.register.authorization.second'))),
  fault('forgets-credentials', 'Refreshes under IMS AKA with the empty credentials of a first REGISTER.',
    edit(refreshes, change('Authorization', emptied)), fails('8.2', 'A.1.1.authorization.nonce')),
  fault('garbles-response-once', 'Repeats its last response wrongly in one refresh.',
    () => edit(once(refreshes), parameter('response', `"${'0'.repeat(32)}"`)), fails('8.2', RESPONSE)),
  fault('public-identity-as-username', 'Refreshes with a SIP URI as the username.',
    edit(refreshes, swap('Authorization', 'username="', '$&sip:')), fails('8.2', 'A.1.1.authorization.username'), fails(V6, 'v6.register.authorization.username')),
  fault('wrong-realm', 'Refreshes with another realm than that of the challenge.',
    edit(refreshes, parameter('realm', '"example.net"')), fails('8.2', 'A.1.1.authorization.realm'), fails(V6, 'v6.register.authorization.realm')),
  fault('wrong-digest-uri', 'Refreshes with another uri than that of the home domain.',
    edit(refreshes, parameter('uri', '"sip:example.net"')), fails('8.2', 'A.1.1.authorization.uri'), fails(V6, 'v6.register.authorization.uri')),
  fault('forgets-nonce', 'Refreshes under IMS AKA with an empty nonce.',
    edit(refreshes, parameter('nonce', '""')), fails('8.2', 'A.1.1.authorization.nonce'), fails(V6, 'v6.register.authorization.nonce')),
  fault('response-before-challenge', 'Has a response in its first REGISTER.',
    edit(on('initial'), parameter('response', `"${'0'.repeat(32)}"`)), fails(INITIAL, RESPONSE)),
  fault('wrong-second-response', 'Answers its first challenge rightly, and any later one with a wrong digest.',
    () => {
      let count = 0;
      return computing(({ password }) => ({ password: count++ > 0 ? flipped(password) : password }));
    },
    fails('11.2', RESPONSE), fails('H.11.2', RESPONSE), fails(V6, 'v6.register.authorization.response')),
  fault('wrong-algorithm', 'Names MD5 in its answer to an AKAv1-MD5 challenge.',
    edit(answers, parameter('algorithm', 'MD5')), fails(INITIAL, 'A.1.1.authorization.algorithm'), fails(V6, 'v6.register.authorization.algorithm')),
  fault('no-opaque', 'Does not return the opaque value of the challenge.',
    edit(answers, without('opaque')), fails(INITIAL, 'A.1.1.authorization.opaque')),
  fault('ignores-qop', 'Answers without qop, though the challenge offered it.',
    computing(() => ({ qop: undefined, nc: undefined, cnonce: undefined })),
    fails(INITIAL, 'A.1.1.authorization.qop')),
  fault('no-cnonce', 'Answers with qop, but sends no cnonce.',
    edit(answers, without('cnonce')), fails(INITIAL, 'A.1.1.authorization.cnonce')),
  fault('nonce-count-from-zero', 'Counts the uses of a nonce from 0.',
    computing(({ nc }) => ({ nc: nc && '00000000' })), fails(INITIAL, 'A.1.1.authorization.nc')),
  fault('auts-after-bad-mac', 'Sends auts for a challenge whose MAC is wrong.',
    edit(on('refusal'), swap('Authorization', /$/, ', auts="AAAAAAAAAAAAAAAAAAA="')), fails('9.1', 'A.1.1.authorization.auts')),
  fault('no-auts', 'Refuses a challenge whose SQN is out of range, but sends no auts.',
    edit(on('refusal'), without('auts')), fails('9.2', 'A.1.1.authorization.auts')),
  fault('accepts-bad-mac', 'Answers a challenge whose MAC is wrong.',
    { challenge: (opened) => ({ ...opened, macValid: true }) }, fails('9.1', 'sa.none')),
  fault('accepts-bad-sqn', 'Answers a challenge whose SQN is out of range.',
    () => {
      let count = 0;
      return { challenge: (opened) => ({ ...opened, sqn: Buffer.from([0, 0, 0, 0, 0, ++count]) }) };
    },
    fails('9.2', 'sa.none')),
];
