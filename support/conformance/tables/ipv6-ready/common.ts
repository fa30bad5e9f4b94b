// What the generic observable results of the IPv6 Ready IMS UE suite have in common. They differ from Annex A: they ask
// for no rport or P-Access-Network-Info, and want CSeq to rise by exactly one. A row lists the ids of every set and
// variant that it belongs to, and the catalogue says which of them a message falls under.
import { branchOf, cseqOf, topVia } from '../../../sip/fields.js';
import { header } from '../../../sip/message.js';
import type { Check } from '../../check.js';
import { alike, citing, row, should } from '../../check.js';
import type { Predicate } from '../../condition.js';
import { all, any, fact, not, sentAs } from '../../condition.js';
import * as addressing from '../../rules/addressing.js';
import { inDialog } from '../../rules/dialog.js';
import * as message from '../../rules/message.js';
import * as agreement from '../../rules/security-agreement.js';
import * as unprotected from '../../rules/unprotected-port.js';

export const t = (...numbers: number[]): string[] => numbers.map((number) => `TS24229-5.1-${number}`);
export const sip = (...suffixes: string[]): string[] => suffixes.map((suffix) => `RFC3261-${suffix}`);

export const dip = fact('under SIP Digest', ({ security }) => security === 'sip-digest');
export const aka = fact('under IMS AKA', (subject) => !dip.test(subject));
export const onceProtected = fact('once protected', addressing.isProtected);

const leavesDeadSas = fact(
  'in the clear, after no response over security associations',
  (subject) => addressing.followsSilenceOnSas(subject) && !addressing.isProtected(subject),
);

const isRegister: Predicate = ({ purpose }) => purpose !== undefined;
const isOther: Predicate = (subject) => !isRegister(subject);
export const beginsSubscription: Predicate = (subject) =>
  subject.message.method === 'SUBSCRIBE' && !inDialog.test(subject);

/** The ids that an answer to a 401 shares with the refresh or the de-registration that was challenged. */
export const CHALLENGED = {
  ...alike(t(189, 199), ({ purpose, history }) => purpose !== 'deregistration' && history.registered !== undefined),
  ...alike(t(318, 328), ({ purpose }) => purpose === 'deregistration'),
};

/** The source has no set for a refusal by a UE that is not yet registered, so our own requirement stands in. */
export const inAnyRegister = (check: Check): Check =>
  check.requirements.some((id) => id.startsWith('TS24229-'))
    ? { ...check, requirements: [...check.requirements, 'AUTH-15'] }
    : check;

const secAgree = (id: string, name: string): Check =>
  citing(row(id, message.listsOption(name, 'sec-agree'), ['RFC3329-2.3-4', 'RFC3329-2.3-16'], aka), {
    concerns: { 'RFC3329-2.3-4': isRegister, 'RFC3329-2.3-16': ({ purpose }) => purpose !== 'initial' },
  });

const cseqBreaks =
  (test: (cseq: { number: number; method: string }, method: string | undefined) => boolean): Predicate =>
  (subject) => {
    const cseq = cseqOf(subject.message);
    return !cseq || test(cseq, subject.message.method);
  };

export const ANY_MESSAGE: readonly Check[] = [
  should(row('v6.content-length', message.headerPresent('Content-Length'), sip('20.14-1'))),
  row('v6.from.brackets', message.bracketsWhereNeeded('From'), sip('20.20-2')),
  row('v6.p-called-party-id', message.headerAbsent('P-Called-Party-ID'), ['RFC3455-4.2-1']),
];

// prettier-ignore
export const ANY_REQUEST: readonly Check[] = [
  ...ANY_MESSAGE,
  row('v6.to.tag', message.noToTag, sip('8.1-7'), not(inDialog)),
  row('v6.from.tag', message.fromTag, sip('8.1-9'), not(inDialog)),
  citing(row('v6.cseq.form', message.cseqForm, sip('8.1-14', '12.2-11', '13.2-20', '8.1-15', '20.16-1', '8.1-16')), {
    concerns: { 'RFC3261-12.2-11': isOther, 'RFC3261-13.2-20': (subject) => subject.message.method === 'ACK' },
    breaks: {
      ...alike(sip('8.1-14', '12.2-11', '13.2-20'), cseqBreaks((cseq, method) => cseq.method !== method)),
      ...alike(sip('8.1-15', '20.16-1'), cseqBreaks(({ number }) => number >= 2 ** 32)),
      'RFC3261-8.1-16': cseqBreaks(({ number }) => number >= 2 ** 31),
    },
  }),
  should(row('v6.max-forwards', message.maxForwards70, sip('8.1-18'))),
  citing(row('v6.via.protocol', addressing.viaProtocol, sip('8.1-20')), {
    citesIfBroken: ['SIP-3'],
    breaks: { 'RFC3261-8.1-20': (subject) => !/^SIP\s*\/\s*2\.0\b/i.test(header(subject.message, 'Via') ?? '') },
  }),
  citing(row('v6.via.branch', addressing.viaBranch, sip('8.1-21', '8.1-23')), {
    citesIfBroken: ['SIP-3'],
    breaks: {
      'RFC3261-8.1-21': (subject) => !branchOf(subject.message),
      'RFC3261-8.1-23': (subject) => branchOf(subject.message)?.startsWith('z9hG4bK') === false,
    },
  }),
  citing(row('v6.via.host', addressing.viaHost, [...sip('18.1-7'), ...t(37, 160, 300, 226, 257)]), {
    citesIfBroken: ['SUB-5'],
    breaks: { 'RFC3261-18.1-7': (subject) => !topVia(subject.message), 'SUB-5': isOther },
  }),
  citing(row('v6.unprotected.via.port', unprotected.viaPort, t(99, 199, 329, 358), dip), {
    concerns: { ...CHALLENGED, ...alike(t(358), isOther) },
  }),
].map(inAnyRegister);

/** Of a request with Contact. */
// prettier-ignore
export const CONTACT: readonly Check[] = [
  row('v6.contact.brackets', message.bracketsWhereNeeded('Contact'), sip('20.10-1')),
  citing(row('v6.unprotected.contact.port', unprotected.contactPort, t(98, 198, 328, 131, 132, 357), all(dip, addressing.namesContact)), {
    concerns: { ...CHALLENGED, ...alike(t(131, 132), beginsSubscription), ...alike(t(357), isOther) },
  }),
];

const noAgreement = (check: Check): Check => citing(check, { concerns: alike(t(363), isOther) });

/** Of any request but ACK. */
// prettier-ignore
export const SECURITY_AGREEMENT: readonly Check[] = [
  secAgree('v6.require', 'Require'),
  secAgree('v6.proxy-require', 'Proxy-Require'),
  row('v6.security-verify', agreement.verifyMirrors, ['RFC3329-2.3-15', 'TS33203-7.2-9', ...t(191, 234, 322)], all(aka, not(sentAs('initial')))),
  noAgreement(row('v6.security-verify.absent', agreement.noMechanism('Security-Verify'), [...t(9, 259, 363), 'TS33203-7.4-9'], any(dip, leavesDeadSas))),
  noAgreement(row('v6.sec-agree.absent', agreement.noAgreementAsked, t(9, 259, 363), dip)),
].map(inAnyRegister);
