import type { SipMessage } from '../../sip/message.js';
import type { Check, CheckInfo, Profile, Subject } from '../check.js';
import { judge } from '../check.js';
import { answersBye } from '../rules/call.js';
import { A_1_4, A_3_1 } from './annex-a-dialog.js';
import { A_1_1 } from './annex-a-register.js';
import { BYE_ACCEPTED, CALL_CHECKS, PORTS_CHANGED } from './call.js';
import { EVERY_MESSAGE, NOTIFY_ACCEPTED } from './every-message.js';
import { ALL_INITIAL_CHECKS } from './initial-registration.js';
import { GENERIC_ACK, GENERIC_BYE, GENERIC_INVITE } from './ipv6-ready/call.js';
import { GENERIC_REGISTER } from './ipv6-ready/register.js';
import { GENERIC_200_NOTIFY } from './ipv6-ready/response.js';
import { GENERIC_SUBSCRIBE } from './ipv6-ready/subscribe.js';
import { LIFETIME_CHECKS } from './lifetime.js';
import { PROCEDURE_CHECKS } from './procedure.js';
import { PROTECTION_CHECKS, protectionCheck } from './protection.js';
import { ALL_RECOVERY_CHECKS } from './recovery.js';

const METHODS = ['REGISTER', 'SUBSCRIBE', 'INVITE', 'ACK', 'BYE'] as const;

export type MessageKind = (typeof METHODS)[number] | '200 OK';

const TABLES: Record<Profile, Record<MessageKind, readonly Check[]>> = {
  // A call is only a means there, so its default messages are not checked.
  'annex-a': { REGISTER: A_1_1, SUBSCRIBE: A_1_4, '200 OK': A_3_1, INVITE: [], ACK: [], BYE: [] },
  'ipv6-ready': {
    REGISTER: GENERIC_REGISTER,
    SUBSCRIBE: GENERIC_SUBSCRIBE,
    '200 OK': GENERIC_200_NOTIFY,
    INVITE: GENERIC_INVITE,
    ACK: GENERIC_ACK,
    BYE: GENERIC_BYE,
  },
};

/** Of a REGISTER, a SUBSCRIBE for reg, a request of a call, or a response to a NOTIFY or BYE. */
export function kindOf({ method }: SipMessage): MessageKind {
  return METHODS.find((known) => known === method) ?? '200 OK';
}

export function contentTable(profile: Profile, kind: MessageKind): readonly Check[] {
  return [...EVERY_MESSAGE, ...TABLES[profile][kind]];
}

/** The checks that stand before the table of a message: its status, and its protection. */
export function leadingChecks(subject: Subject): readonly Check[] {
  const kind = kindOf(subject.message);
  const status = kind === '200 OK' ? [answersBye(subject) ? BYE_ACCEPTED : NOTIFY_ACCEPTED] : [];
  return status.concat(protectionCheck(subject));
}

/** Everything that is demanded of a message unless a test case says otherwise. */
export function defaultChecks(subject: Subject): readonly Check[] {
  return leadingChecks(subject).concat(contentTable(subject.profile, kindOf(subject.message)));
}

/** The checks whose findings on this message account for that of `check`. */
export function causesOf(check: CheckInfo, subject: Subject): Check[] {
  return defaultChecks(subject).filter(
    (cause) => cause.id !== check.id && judge(cause, subject)?.outcome === 'broken' && cause.explains?.(check, subject),
  );
}

export const ALL_CHECKS: readonly CheckInfo[] = [
  ...new Set([
    ...Object.values(PROCEDURE_CHECKS),
    ...ALL_RECOVERY_CHECKS,
    ...ALL_INITIAL_CHECKS,
    ...Object.values(LIFETIME_CHECKS),
    NOTIFY_ACCEPTED,
    ...Object.values(CALL_CHECKS),
    BYE_ACCEPTED,
    PORTS_CHANGED,
    ...PROTECTION_CHECKS,
    ...EVERY_MESSAGE,
    ...Object.values(TABLES).flatMap((tables) => Object.values(tables).flat()),
  ]),
];
