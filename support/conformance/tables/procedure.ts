// Checks on what happens and when, rather than on what a message holds.
import type { CheckInfo } from '../check.js';

const T278 = 'TS24229-5.1-278';
const REFRESH = ['REREG-1', 'REREG-15'];
const SHORTENED = ['REAUTH-1', 'REAUTH-2'];

export const check = (id: string, description: string, ...requirements: string[]): CheckInfo => ({
  id,
  description,
  requirements,
});

export const should = (...parts: Parameters<typeof check>): CheckInfo => ({ ...check(...parts), should: true });

// prettier-ignore
export const PROCEDURE_CHECKS = {
  answerArrives: { ...check('arrival.answer', 'The UE sends another REGISTER after the 401.', 'AUTH-1', 'AUTH-6', 'AUTH-14', 'UDEREG-6'), citesIfBroken: ['TS24229-5.1-225', 'TS24229-5.1-256'] },
  retryArrives: check('arrival.retry', 'The UE sends another REGISTER after the 423.', 'REG-15', 'REREG-21', 'TS24229-5.1-61', 'TS24229-5.1-171'),
  initialArrives: { ...check('arrival.initial', 'The UE starts a new registration.', 'DEREG-2'), citesIfHeld: ['DEREG-1'] },
  deregistrationArrives: check('arrival.deregistration', 'The UE sends a REGISTER that asks for 0 seconds.', 'UDEREG-1'),
  refreshArrives: check('arrival.refresh', 'The UE refreshes its registration before it expires.', 'REREG-1'),
  subscribeArrives: check('arrival.subscribe', 'The UE sends a SUBSCRIBE for the reg event package.', 'SUB-1', 'SUB-10', 'SUB-11', 'SUB-14', 'TS24229-5.1-260'),
  responseArrives: check('arrival.response', 'The UE answers the NOTIFY before its transaction times out.', 'SUB-7'),
  probeAnswered: check('arrival.options', 'The UE answers an OPTIONS request.', 'SIP-13'),
  refreshNotLate: check('timing.refresh.not-late', 'The refresh comes no later than its window allows.', ...REFRESH),
  refreshNotEarly: check('timing.refresh.not-early', 'The refresh comes no earlier than its window allows.', ...REFRESH),
  shortenedNotLate: check('timing.shortened.not-late', 'After shortened, the REGISTER comes no later than its window allows.', ...SHORTENED, T278),
  shortenedNotEarly: check('timing.shortened.not-early', 'After shortened, the REGISTER comes no earlier than its window allows.', ...SHORTENED),
  shortenedPremature: should('timing.shortened.premature', 'After shortened, the REGISTER does not come so early that it may have another cause.', ...SHORTENED),
  byDeadline: should('timing.deadline', 'The refresh comes no more than 3 seconds after it is due.', ...REFRESH, ...SHORTENED),
  renewsBinding: check('binding.renewed', 'A refresh, and the answer to its challenge, bind the contact that is registered.', 'REREG-1', 'AUTH-5', 'AUTH-6'),
  sameBinding: should('binding.identifiers', 'A refresh keeps the URI, the instance id and the reg-id of its Contact.', 'REREG-1', 'AUTH-5', 'AUTH-6'),
  staysAway: { ...check('silence.rejected', 'The UE sends no REGISTER, on any port or security association.', 'DEREG-6'), citesIfBroken: ['DEREG-1'] },
  staysQuiet: should('silence.unregistered', 'The UE sends no other request under the registration that has ended.', 'DEREG-1'),
  staysRegistered: check('silence.other-contact', 'The UE sends no REGISTER because of the contact of another UE.', 'REAUTH-3'),
  waitsToSubscribe: check('silence.retry-after', 'The UE sends no SUBSCRIBE before Retry-After has passed.', 'SUB-8', 'TS24229-5.1-354', 'RFC3265-3.2-21'),
  sasDeleted: check('sa.deleted', 'The UE no longer answers over the security associations.', 'DEREG-4'),
  sasKept: check('sa.kept', 'The UE answers a copy of the NOTIFY over the same security associations.', 'DEREG-5'),
  receivesOnOld: should('sa.receives-on-old', 'The UE answers over the old security associations until it has used the new ones.', 'AUTH-12'),
  receivesOnNew: should('sa.receives-on-new', 'The UE does not repeat its REGISTER after the 200 OK over the new security associations.', 'AUTH-12'),
} as const;
