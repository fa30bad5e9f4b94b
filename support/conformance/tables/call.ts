// Checks on what happens in a call, and on what becomes of it when the registration changes or ends.
import type { Check, CheckInfo } from '../check.js';
import { row } from '../check.js';
import { portsChanged } from '../rules/call.js';
import { statusOk } from '../rules/response.js';
import { t } from './ipv6-ready/common.js';
import { check, should } from './procedure.js';

// prettier-ignore
export const CALL_CHECKS = {
  ackArrives: check('arrival.ack', 'The UE acknowledges the 200 OK for its INVITE.', 'CALL-1'),
  byeArrives: check('arrival.bye', 'The UE sends a BYE when its user hangs up.', 'CALL-2'),
  byeAnswered: check('arrival.bye-response', 'The UE answers the BYE before its transaction times out.', 'CALL-3'),
  inviteAnswered: check('arrival.invite-response', 'The UE answers an INVITE over the new security associations. Without that, the result is INCONC.', 'CALL-4'),
  releasedOnRejection: check('call.released', 'After rejected, the UE sends a BYE, or else neither accepts one nor sends another request in the call.', 'DEREG-3'),
  releasesFirst: check('call.released-first', 'The UE sends a BYE before it de-registers.', 'UDEREG-4', ...t(292)),
  keepsSubscription: check('silence.unsubscribe', 'The UE does not end its last reg subscription before it de-registers.', ...t(293, 294, 295)),
  discardsSilently: check('silence.timer-f', 'The UE sends no BYE, and ends no subscription with a SUBSCRIBE, when Timer F fires for its refresh.', 'REREG-34', ...t(177)),
  dialogDiscarded: check('call.discarded', 'After Timer F, the UE no longer takes a BYE in the dialog of its call, and sends no request in it.', 'REREG-34', ...t(177)),
  waitsToRegister: should('silence.timer-f.register', 'The UE does not register again within 4 seconds of Timer F.', 'RFC3261-10.2-18'),
  oldSasDeleted: check('sa.old.invite', 'The UE leaves an INVITE over the old security associations unanswered.', 'AUTH-17', ...t(237, 240)),
} as const satisfies Record<string, CheckInfo>;

export const BYE_ACCEPTED: Check = row('bye.accepted', statusOk, ['CALL-3']);
export const PORTS_CHANGED: Check = row('sa.ports-changed', portsChanged, ['TS33203-7.4-2']);
