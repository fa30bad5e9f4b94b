// Which security associations carried a message. The tables of both profiles end with one of these checks.
import type { Agreement } from '../../registration/agreement.js';
import type { Delivery, Exchange } from '../../registration/history.js';
import { agreementIn } from '../../registration/history.js';
import { readReginfo } from '../../registration/reginfo.js';
import type { Check, Subject } from '../check.js';
import { alike } from '../check.js';
import type { Predicate } from '../condition.js';
import type { Finding } from '../finding.js';
import { known, satisfies } from '../finding.js';
import { followsSilenceOnSas, isProtected, wasChallenged } from '../rules/addressing.js';
import { field, hasAuts, refusesMac, refusesSqn } from '../rules/credentials.js';

/** Whether it is either inbound SA of the set. Under `ports-only`, the ports alone decide. */
function carries({ ue, network }: Agreement, { protection, source, destination, spi }: Delivery): boolean {
  const inbound = [
    [ue.portC, network.portS, network.spiS],
    [ue.portS, network.portC, network.spiC],
  ];
  return (
    protection !== 'none' &&
    inbound.some(([from, to, own]) => source.port === from && destination.port === to && (spi ?? own) === own)
  );
}

function describeArrival({ history }: Subject, delivery: Delivery): string {
  const { protection, source, destination, spi } = delivery;
  const ports = `port ${source.port} to ${destination.port}`;
  if (protection === 'none') {
    const network = agreementIn(history.challenge)?.network;
    const guarded = [network?.portS, network?.portC].includes(destination.port);
    return `plaintext${guarded ? ' on a protected port' : ''}, in the clear from ${ports}`;
  }
  const renewing = history.challenge !== history.authenticated;
  const sets = [
    [renewing ? 'the old (existing)' : 'the existing', history.authenticated],
    ['the new', history.challenge],
    ['the old', history.superseded],
  ] as const;
  const [name = 'other'] = sets.find(([, challenge]) => carriedBy(challenge, delivery)) ?? [];
  return `${name} security associations (${spi === undefined ? '' : `SPI ${spi}, `}${ports})`;
}

function carriedBy(challenge: Exchange | undefined, delivery: Delivery): boolean {
  const agreement = agreementIn(challenge);
  return agreement !== undefined && carries(agreement, delivery);
}

const carriedByAny = ({ history, delivery }: Subject): Exchange | undefined =>
  delivery && [history.authenticated, history.challenge, history.superseded].find((set) => carriedBy(set, delivery));

/** Over UDP, the UE sends everything from its client port. Its other pair of ports is for TCP (TS 33.203 7.1). */
export const onOtherPair: Predicate = (subject) => {
  const agreement = agreementIn(carriedByAny(subject));
  const { transport, source, destination } = subject.delivery ?? {};
  if (!agreement || transport !== 'UDP') return false;
  return source?.port !== agreement.ue.portC || destination?.port !== agreement.network.portS;
};

function over(subject: Subject, name: string, challenge: Exchange | undefined, alternative?: Exchange): Finding {
  const delivery = known(subject.delivery, 'the packet');
  const actual = describeArrival(subject, delivery);
  const { ue, network } = known(agreementIn(challenge), 'the security agreement');
  const spi = delivery.protection === 'ports-only' ? '' : `SPI ${network.spiS}, `;
  const otherPair = delivery.transport === 'TCP' ? ', or the other pair of that set' : '';
  const values = alternative ? '' : ` (${spi}port ${ue.portC} to ${network.portS}${otherPair})`;
  const holds = carriedBy(challenge, delivery) || carriedBy(alternative, delivery);
  if (!holds && alternative && delivery.protection !== 'none') known(agreementIn(alternative), 'the old agreement');
  const expected = `${name} security associations${values}`;
  if (!holds || !onOtherPair(subject)) return satisfies(expected, actual, holds);
  return satisfies(
    expected,
    `${actual}, but over UDP the UE sends only from its port-c to the network's port-s`,
    false,
  );
}

const inClear: Predicate = ({ delivery }) => delivery?.protection === 'none';
const onUnknownSas: Predicate = (subject) => !inClear(subject) && !carriedByAny(subject);
const misusesPorts: Predicate = (subject) => onUnknownSas(subject) || onOtherPair(subject);
const isRequest: Predicate = ({ message }) => message.method !== undefined;

const missesSet =
  (...sets: ('authenticated' | 'challenge' | 'superseded')[]): Predicate =>
  ({ history, delivery }) =>
    !delivery || !sets.some((set) => carriedBy(history[set], delivery));

/** A response on the other pair of ports also misses the port in Via. */
const explains: NonNullable<Check['explains']> = ({ id }, subject) =>
  id === 'v6.200.destination' && onOtherPair(subject);

const endsContact = ({ request }: Subject): boolean =>
  readReginfo(request?.message.body.toString() ?? '')?.contacts.some(({ event }) =>
    ['rejected', 'deactivated'].includes(event),
  ) ?? false;

const tookUpChallenge: Predicate = ({ purpose, history, delivery }) =>
  purpose === 'refusal' && delivery !== undefined && carriedBy(history.challenge, delivery);

/** What sets the answer to a challenge apart from its refusal. */
const OF_AN_ANSWER =
  /\.(authorization\.(response|auts)|security-client\.(spi-.|port-c)|security-verify(\.absent)?|via\.rport)$/;

const answersInstead: NonNullable<Check['explains']> = ({ id }, subject) =>
  OF_AN_ANSWER.test(id) && tookUpChallenge(subject) && Boolean(field(subject, 'response')) && !hasAuts(subject);

/** What a UE breaks that takes up a challenge which it had to refuse. */
const BY_TAKING_UP: NonNullable<Check['breaks']> = {
  'AUTH-7': (subject) => tookUpChallenge(subject) && refusesMac(subject) && field(subject, 'response') !== '',
  'AUTH-8': (subject) => tookUpChallenge(subject) && refusesSqn(subject) && !hasAuts(subject),
  ...alike(['AUTH-10', 'TS24229-5.1-252'], tookUpChallenge),
};

const AFTER_403 = ['AUTH-18', 'TS24229-5.1-244'];
const follows403: Predicate = ({ purpose, history }) =>
  purpose === 'initial' && history.response?.message.status === 403;

const AFTER_CHANGE = ['TS24229-5.1-237', 'TS33203-7.4-1'];
const followsChange: Predicate = ({ history, purpose }) => history.superseded !== undefined && purpose === undefined;

const ON_EXISTING = [
  ...AFTER_CHANGE,
  'SUB-9',
  'REREG-2',
  'UDEREG-2',
  'TS24229-5.1-153',
  'TS24229-5.1-290',
  'AUTH-20',
  'TS24229-5.1-250',
  'TS33203-7.3-5',
  ...AFTER_403,
  'TS33203-7.4-3',
  'TS33203-7.4-12',
  'TS33203-7.4-14',
];
const ON_NEW = ['AUTH-1', 'UDEREG-2', 'TS33203-7.4-18', 'TS24229-5.1-225'];
const BUILT_RIGHTLY = ['TS24229-5.1-221', 'TS24229-5.1-222', 'TS24229-5.1-223'];

const ENCRYPTED = ['TS33203-6.2-3', 'TS33203-6.3-3', 'TS33203-7.2-8'];

/** Only ESP with a cipher shows confidentiality. */
const encrypts =
  (set: 'authenticated' | 'challenge'): Predicate =>
  ({ history, delivery }) =>
    delivery?.protection !== 'ports-only' && (agreementIn(history[set])?.algorithms?.ealg ?? 'null') !== 'null';

const SAS_DELETED = ['TS24229-5.1-344', 'TS24229-5.1-345'];

/** No response of the registrar has ended the last registration, so a NOTIFY has. */
const followsNotify: Predicate = ({ purpose, history }) =>
  purpose === 'initial' && history.registered !== undefined && history.response === history.registered.response;

export const OVER_EXISTING: Check = {
  id: 'sa.existing',
  description: 'The message comes over the existing security associations.',
  requirements: [
    'TS33203-7.2-8',
    'SA-1',
    'RFC3329-2.3-14',
    'TS33203-7.3-8',
    ...ON_EXISTING,
    'AUTH-10',
    'TS24229-5.1-252',
  ],
  // A UE that deletes its SAs straight after its response passes; one that has them may still send in the clear.
  citesIfBroken: ['DEREG-5', 'AUTH-7', 'AUTH-8'],
  citesIfHeld: ['REREG-18'],
  concerns: {
    'TS33203-7.2-8': encrypts('authenticated'),
    'DEREG-5': endsContact,
    ...alike(AFTER_CHANGE, followsChange),
    ...alike(AFTER_403, follows403),
    'RFC3329-2.3-14': (subject) => isRequest(subject) && subject.message.method !== 'ACK',
  },
  breaks: {
    'TS33203-7.2-8': inClear,
    'SA-1': misusesPorts,
    ...alike(['RFC3329-2.3-14', 'TS33203-7.3-8'], inClear),
    ...alike([...ON_EXISTING, 'DEREG-5'], missesSet('authenticated')),
    ...BY_TAKING_UP,
  },
  explains: (other, subject) => explains(other, subject) || answersInstead(other, subject),
  judge: (subject) => over(subject, 'the existing', subject.history.authenticated),
};

export const OVER_NEW: Check = {
  id: 'sa.new',
  description: 'The message comes over the new security associations, those of the latest challenge.',
  requirements: [...ENCRYPTED, 'SA-1', 'RFC3329-2.3-14', 'RFC3329-5-1', ...ON_NEW, ...BUILT_RIGHTLY],
  concerns: {
    ...alike(ENCRYPTED, encrypts('challenge')),
    'TS24229-5.1-222': ({ delivery }) => delivery?.protection !== 'ports-only',
    'RFC3329-2.3-14': isRequest,
  },
  breaks: {
    ...alike(ENCRYPTED, inClear),
    'SA-1': misusesPorts,
    ...alike(['RFC3329-2.3-14', 'RFC3329-5-1'], inClear),
    ...alike(ON_NEW, missesSet('challenge')),
    ...alike(BUILT_RIGHTLY, onUnknownSas),
  },
  judge: (subject) => {
    const { challenge, authenticated } = subject.history;
    const result = over(subject, 'the new', challenge);
    // With no challenge open, the set of the latest one is the existing set.
    return challenge === authenticated ? satisfies('new security associations', result.actual, false) : result;
  },
};

export const OVER_EITHER: Check = {
  id: 'sa.either',
  description: 'The message comes over the old or the new security associations.',
  requirements: ['SA-1', 'SUB-9'],
  breaks: { 'SA-1': misusesPorts, 'SUB-9': missesSet('authenticated', 'superseded') },
  explains,
  judge: (subject) => over(subject, 'the old or the new', subject.history.authenticated, subject.history.superseded),
};

export const UNPROTECTED: Check = {
  id: 'sa.none',
  description: 'The message comes in the clear, to the unprotected port.',
  requirements: ['REG-2', 'AUTH-10', 'TS33203-7.4-9', ...SAS_DELETED],
  citesIfBroken: ['AUTH-7', 'AUTH-8', 'AUTH-15'],
  concerns: { ...alike(SAS_DELETED, followsNotify), 'TS33203-7.4-9': followsSilenceOnSas },
  breaks: { ...BY_TAKING_UP, 'AUTH-15': (subject) => !tookUpChallenge(subject) },
  explains: answersInstead,
  judge: (subject) => {
    const delivery = known(subject.delivery, 'the packet');
    const { challenge, first } = subject.history;
    const { port } = delivery.destination;
    // A network may name its unprotected port as port-s too.
    const guarded = port === agreementIn(challenge)?.network.portS && port !== first?.delivery?.destination.port;
    const holds = delivery.protection === 'none' && !guarded;
    const cause = tookUpChallenge(subject) ? ', so the UE took up a challenge that it had to refuse' : '';
    return satisfies('plaintext on the unprotected port', describeArrival(subject, delivery) + cause, holds);
  },
};

export const PROTECTION_CHECKS = [OVER_EXISTING, OVER_NEW, OVER_EITHER, UNPROTECTED];

export const isProtection = (id: string): boolean => PROTECTION_CHECKS.some((check) => check.id === id);

/** The check that applies unless a step names another; none without IMS security. */
export function protectionCheck(subject: Subject): Check[] {
  const { security, history, message } = subject;
  if (security !== 'ims-aka') return [];
  if (!isProtected(subject)) return [UNPROTECTED];
  if (wasChallenged(subject)) return [OVER_NEW];
  return [message.method === undefined && history.superseded ? OVER_EITHER : OVER_EXISTING];
}
