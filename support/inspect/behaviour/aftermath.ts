// Whether the UE lets go of a registration that has ended (TS 24.229 5.1.1.6, 5.1.1.7). Only a later request shows it.
import type { CheckInfo } from '../../conformance/check.js';
import { satisfies } from '../../conformance/finding.js';
import { LIFETIME_CHECKS } from '../../conformance/tables/lifetime.js';
import { PROCEDURE_CHECKS } from '../../conformance/tables/procedure.js';
import { SETTLING } from '../../conformance/timing.js';
import { titleOf } from '../../sip/message.js';
import { isReg } from '../ues.js';
import type { Expectation, ModelledMessage, Raise } from './expectation.js';
import { lastCopyOf, patienceAfter, secondsBetween } from './expectation.js';

export const afterEnd: Raise = (end) => {
  const { before, after, scope, fromUe } = end;
  if (fromUe || !before.registered || after.state !== 'unregistered' || after.others) return [];
  const byUser = end.message.status === 200;
  if (!byUser && end.message.method !== 'NOTIFY') return [];
  // The security associations stay until the transaction of the NOTIFY ends. IPv6 Ready does not wait for that.
  const patient = !byUser && scope.profile !== 'ipv6-ready';
  const from = lastCopyOf(end) + (byUser ? SETTLING * 1000 : patient ? patienceAfter(end) : 0);
  const { sasGoneAfterUser, sasGoneAfterNetwork, subscriptionCancelled, subscriptionReleased } = LIFETIME_CHECKS;
  const sasGone = byUser ? sasGoneAfterUser : patient ? PROCEDURE_CHECKS.sasDeleted : sasGoneAfterNetwork;
  const released = byUser ? subscriptionCancelled : patient ? undefined : subscriptionReleased;

  const brokenBy = ({ esp, message, request }: ModelledMessage): [CheckInfo, string] | undefined => {
    if (!request || request.time < from || request.frame <= end.frame) return undefined;
    if (esp && request.esp) return [sasGone, 'no response over the security associations'];
    const accepts = isReg(request.message, 'NOTIFY') && (message.status ?? 0) >= 200 && (message.status ?? 0) < 300;
    return accepts && released ? [released, 'no response to a NOTIFY, or a status of 300 or more'] : undefined;
  };
  const settle: Expectation['settle'] = (next) => {
    if (next.message.method === 'REGISTER') return 'lapsed';
    const [check, expected = ''] = (next.fromUe && brokenBy(next)) || [];
    const actual = `${titleOf(next.message)}, ${secondsBetween(end, next)} after the registration ended`;
    return check && [{ check, finding: satisfies(expected, actual, false) }];
  };
  // A UE that registers in the file under one identity may have had others before it.
  const doubt = before.history.first ? undefined : 'the UE may have other registrations from before the file begins';
  return [{ name: 'aftermath', check: sasGone, expected: '', deadline: Infinity, demands: 'nothing', settle, doubt }];
};
