// The tables assume the SS at the other end, and bytes as they were sent. Here is where a file cannot promise that.
import type { Check, Subject } from '../../conformance/check.js';
import type { Finding } from '../../conformance/finding.js';
import { isProtected } from '../../conformance/rules/addressing.js';
import { REQUESTED_EXPIRY } from '../../conformance/rules/registration.js';
import { NOTIFY_ACCEPTED } from '../../conformance/tables/every-message.js';
import { isProtection, UNPROTECTED } from '../../conformance/tables/protection.js';
import { checkNeedsAgreement } from '../../conformance/without-agreement.js';
import { agreementIn, hasFailed, UNSEEN } from '../../registration/history.js';
import { boundContact, digestOf, expiryOf, topVia } from '../../sip/fields.js';
import { header } from '../../sip/message.js';
import { DEFAULT_SIP_PORT } from '../../sip/traffic.js';
import { challengeIn } from '../challenges.js';
import type { Doubts } from './doubts.js';
import { restsOnDoubt } from './doubts.js';
import { namesAgreement } from './mechanism.js';

/** What the file says about a message, beyond its `Subject`. */
export interface Setting {
  readonly seenFromStart: boolean;
  /** A SUBSCRIBE within a dialog. */
  readonly inDialog: boolean;
  /** The network has changed the target or the route set of the dialog. */
  readonly moved: boolean;
  /** Messages may be missing where no gap shows it. */
  readonly lossy: boolean;
  /** The capability that the user can switch off. */
  readonly switchable?: string;
  /** A response to a NOTIFY of a subscription that is known to be alive. */
  readonly subscribed: boolean;
  /** The capture may show this message as it was before or after ESP. */
  readonly maybeDecrypted: boolean;
  /** The file's format leaves ESP out. */
  readonly espLost: boolean;
  readonly doubts: Doubts;
  /** The bench file rules IMS AKA out. */
  readonly withoutAka: boolean;
  /** The bench file has IMS AKA without a security agreement. */
  readonly withoutAgreement: boolean;
}

interface Case {
  readonly check: Check;
  readonly subject: Subject;
  readonly setting: Setting;
  readonly broken: boolean;
}

const about = ({ header: name }: Check, ...names: string[]): boolean => names.includes(name ?? '');

const agreementRows = new WeakMap<Check, boolean>();

function needsAgreement(check: Check): boolean {
  const needs =
    agreementRows.get(check) ??
    (isProtection(check.id) ||
      about(check, 'Security-Client', 'Security-Verify', 'Require', 'Proxy-Require') ||
      check.id.endsWith('.port'));
  if (!agreementRows.has(check)) agreementRows.set(check, needs);
  return needs;
}

function networkSkippedAgreement(subject: Subject): boolean {
  const { challenge, registered } = subject.history;
  if (!isProtected(subject) || challenge === UNSEEN) return false;
  if (!challenge) return registered !== undefined;
  return namesAgreement(challenge.request.message) && !agreementIn(challenge);
}

/** A UE answers where the request tells it to, and no SA may lead there. */
function wasLedAstray({ request, history }: Subject): boolean {
  if (!request?.delivery) return false;
  if (request.delivery.protection === 'none') return true;
  const port = topVia(request.message)?.port ?? DEFAULT_SIP_PORT;
  const ports = [history.authenticated, history.superseded].map((set) => agreementIn(set)?.network.portS);
  return request.delivery.transport === 'UDP' && !ports.includes(port);
}

/** `only` confines it to broken rows, or to some messages. Most rows of most messages then need no look at all. */
type Limitation = readonly [
  reason: string,
  applies: (at: Case) => boolean,
  only: 'if broken' | ((setting: Setting, subject: Pick<Subject, 'security' | 'delivery'>) => boolean),
];

const LIMITATIONS: readonly Limitation[] = [
  [
    'the text may not show this part as it was sent: it is cut off, wrapped or edited',
    ({ check, subject, broken, setting }) => restsOnDoubt(check, subject, broken, setting.doubts),
    ({ doubts }) => doubts.size > 0,
  ],
  ["the file's format does not keep ESP", ({ check }) => isProtection(check.id), ({ espLost }) => espLost],
  [
    'saved text does not keep the line ends that were sent',
    ({ check }) => ['sip.line-ends', 'sip.blank-line'].includes(check.id),
    (_, { delivery }) => !delivery,
  ],
  [
    'saved text may not keep the body that was sent',
    ({ check, subject: { delivery, message } }) =>
      !delivery &&
      check.id === 'sip.content-length' &&
      (message.body.length > 0 || header(message, 'Content-Type') !== undefined),
    'if broken',
  ],
  [
    'the bench file has ss.ipsec none',
    ({ check, subject }) => checkNeedsAgreement(check, subject),
    ({ withoutAgreement }, { security }) => withoutAgreement && security === 'ims-aka',
  ],
  [
    'the network did not take up the security agreement',
    ({ check, subject }) => needsAgreement(check) && networkSkippedAgreement(subject),
    (_, { security }) => security === 'ims-aka',
  ],
  [
    'the network sent no Security-Server',
    ({ check, subject: { history } }) =>
      check.id.endsWith('.security-verify') &&
      history.challenge !== undefined &&
      history.challenge !== UNSEEN &&
      !history.authenticated &&
      header(history.challenge.response.message, 'Security-Server') === undefined,
    'if broken',
  ],
  [
    'the UE offered IPsec, and the network chose SIP Digest',
    ({ check, subject: { security, history }, setting }) =>
      security === 'sip-digest' &&
      !setting.withoutAka &&
      needsAgreement(check) &&
      history.first !== undefined &&
      namesAgreement(history.first.message),
    'if broken',
  ],
  [
    'the file shows no challenge that called for credentials',
    ({ check, subject: { purpose, security, history } }) =>
      check.id.endsWith('.authorization.present') &&
      purpose !== 'initial' &&
      (!history.challenge || (history.challenge === UNSEEN && security === 'sip-digest')),
    'if broken',
  ],
  [
    "the UE reports a wrong MAC, and its key may differ from the bench file's",
    ({ check, subject: { message, history } }) =>
      check.id.endsWith('.authorization.auts') &&
      digestOf(message)?.get('response') === '' &&
      !digestOf(message)?.has('auts') &&
      !history.authenticated,
    'if broken',
  ],
  [
    'the network issued the same nonce again',
    ({ check, subject: { history } }) =>
      check.id.endsWith('.authorization.nc') &&
      history.credentials !== undefined &&
      digestOf(history.credentials.message)?.get('nonce') === challengeIn(history.response?.message)?.get('nonce'),
    'if broken',
  ],
  [
    'a 423 before the file begins may have asked for more',
    ({ check, subject: { message, purpose }, setting }) =>
      check.id.endsWith('.expiry') &&
      purpose !== 'initial' &&
      !setting.seenFromStart &&
      (expiryOf(message, boundContact(message)) ?? 0) > REQUESTED_EXPIRY,
    'if broken',
  ],
  [
    'the row is for a SUBSCRIBE that begins a dialog',
    ({ check, subject }) =>
      (!subject.dialog && about(check, 'Request-URI', 'From', 'To', 'Route', 'Call-ID')) ||
      (about(check, 'Expires') && expiryOf(subject.message) === 0),
    ({ inDialog }) => inDialog,
  ],
  [
    'the network has named more than one target or route set for the dialog',
    ({ check, setting }) => setting.moved && about(check, 'Request-URI', 'Route'),
    'if broken',
  ],
  [
    'the file may lack a message of the dialog',
    ({ check, subject, setting }) =>
      setting.lossy && subject.dialog !== undefined && about(check, 'Request-URI', 'Route', 'CSeq', 'Contact'),
    'if broken',
  ],
  [
    'the bench file says that the user can switch this capability off',
    ({ check, setting }) => setting.switchable !== undefined && check.id.endsWith(`.contact.${setting.switchable}`),
    'if broken',
  ],
  [
    'the file does not show that the UE held this subscription',
    ({ check, setting }) => check === NOTIFY_ACCEPTED && !setting.subscribed,
    'if broken',
  ],
  [
    'the NOTIFY came in the clear, or its Via names a port other than the protected server port',
    ({ check, subject }) => isProtection(check.id) && wasLedAstray(subject),
    'if broken',
  ],
  [
    'the capture seems to show this traffic without its ESP',
    // After an error, a UE may try its old security associations.
    ({ check, subject: { history }, broken }) =>
      isProtection(check.id) &&
      (check !== UNPROTECTED || (broken && hasFailed(history) && history.authenticated !== undefined)),
    ({ maybeDecrypted }) => maybeDecrypted,
  ],
];

const firstOf = (limitations: readonly Limitation[], at: Case): string | undefined =>
  limitations.find(
    ({ 1: applies, 2: only }) => (only === 'if broken' || only(at.setting, at.subject)) && applies(at),
  )?.[0];

/** Says why a finding on this message cannot stand, if it cannot. */
export function limitationsOn(
  subject: Subject,
  setting: Setting,
): (check: Check, finding: Finding) => string | undefined {
  const ofAnyFinding = LIMITATIONS.filter(({ 2: only }) => only !== 'if broken' && only(setting, subject));
  return (check, { outcome }) => {
    if (outcome === 'broken') return firstOf(LIMITATIONS, { check, subject, setting, broken: true });
    return ofAnyFinding.length > 0 ? firstOf(ofAnyFinding, { check, subject, setting, broken: false }) : undefined;
  };
}
