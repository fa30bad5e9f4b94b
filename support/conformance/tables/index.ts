import type { SipMessage } from '../../sip/message.js';
import type { Check, CheckInfo, Profile, Subject } from '../check.js';
import { judge } from '../check.js';
import { A_1_4, A_3_1 } from './annex-a-dialog.js';
import { A_1_1 } from './annex-a-register.js';
import { EVERY_MESSAGE, NOTIFY_ACCEPTED } from './every-message.js';
import { ALL_INITIAL_CHECKS } from './initial-registration.js';
import { GENERIC_REGISTER } from './ipv6-ready/register.js';
import { GENERIC_200_NOTIFY } from './ipv6-ready/response.js';
import { GENERIC_SUBSCRIBE } from './ipv6-ready/subscribe.js';
import { LIFETIME_CHECKS } from './lifetime.js';
import { PROCEDURE_CHECKS } from './procedure.js';
import { PROTECTION_CHECKS, protectionCheck } from './protection.js';
import { ALL_RECOVERY_CHECKS } from './recovery.js';

export type MessageKind = 'REGISTER' | 'SUBSCRIBE' | '200 OK';

const TABLES: Record<Profile, Record<MessageKind, readonly Check[]>> = {
  'annex-a': { REGISTER: A_1_1, SUBSCRIBE: A_1_4, '200 OK': A_3_1 },
  'ipv6-ready': { REGISTER: GENERIC_REGISTER, SUBSCRIBE: GENERIC_SUBSCRIBE, '200 OK': GENERIC_200_NOTIFY },
};

/** Of a REGISTER, a SUBSCRIBE for reg, or a response to a NOTIFY. */
export function kindOf({ method }: SipMessage): MessageKind {
  return method === 'REGISTER' || method === 'SUBSCRIBE' ? method : '200 OK';
}

export function contentTable(profile: Profile, kind: MessageKind): readonly Check[] {
  return [...EVERY_MESSAGE, ...TABLES[profile][kind]];
}

/** Everything that is demanded of a message unless a test case says otherwise. */
export function defaultChecks(subject: Subject): readonly Check[] {
  const kind = kindOf(subject.message);
  const status = kind === '200 OK' ? [NOTIFY_ACCEPTED] : [];
  return [...status, ...protectionCheck(subject), ...contentTable(subject.profile, kind)];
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
    ...PROTECTION_CHECKS,
    ...EVERY_MESSAGE,
    ...Object.values(TABLES).flatMap((tables) => Object.values(tables).flat()),
  ]),
];
