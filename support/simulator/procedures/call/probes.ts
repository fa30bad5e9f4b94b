// What the UE has dropped without a word shows only in how it takes a request of the far end.
import type { Finding } from '../../../conformance/finding.js';
import { satisfies } from '../../../conformance/finding.js';
import { CALL_CHECKS } from '../../../conformance/tables/call.js';
import { AT_ONCE, followsTimerF, timerF } from '../../../conformance/timing.js';
import { FeatureError } from '../../../errors.js';
import type { SaSet } from '../../../ipsec/sa-set.js';
import type { ClientTransaction } from '../../../sip/client-transaction.js';
import { titleOf } from '../../../sip/message.js';
import { RADIO_TIMERS, transactionTimeout } from '../../../sip/timers.js';
import type { Traffic } from '../../../sip/traffic.js';
import { endsSubscription, isInDialog } from '../../requests.js';
import { describeWayIn, explainAbsence } from '../../traffic/absence.js';
import { establishedCall, isOfCall } from './set-up.js';
import type { Tester } from '../tester.js';
import { earlier, Halt } from '../tester.js';

/** In milliseconds. A request over UDP is sent at least five times meanwhile. */
export const SILENCE = 32_000;

/** Silence holds, unless IPsec has dropped something meanwhile. A response holds if it is `allowed`. */
export async function awaitRefusal(
  { ss, place }: Tester,
  transaction: ClientTransaction,
  expected: string,
  allowed: (status: number) => boolean,
): Promise<{ finding: Finding; messageId?: number }> {
  const { request, firstResponse, outcome } = transaction;
  const heard = await ss.waiter.until(request.time + SILENCE, transaction.isInvite ? firstResponse : outcome);
  const response = heard ?? (transaction.heardAt === undefined ? undefined : await firstResponse);
  if (response) {
    const actual = `${titleOf(response.message)} ${describeWayIn(response, ss)}`;
    const finding = satisfies(expected, actual, allowed(response.message.status ?? 0));
    return { finding, messageId: ss.log.claim(response, place) };
  }
  transaction.terminate();
  const [dropped] = ss.unreadable.since(request.time);
  const actual = dropped ? `${dropped.title}, which may have held a response` : `no response for ${SILENCE / 1000} s`;
  return { finding: { outcome: dropped ? 'doubtful' : 'holds', expected, actual } };
}

/** A UE that sends a request in the dialog of its call after `deadline` still has that dialog, whatever a BYE gets. */
export async function useOfCall(
  { ss, place }: Tester,
  expected: string,
  cause: { time: number; name: string },
  deadline: number,
): Promise<{ finding: Finding; messageId: number } | undefined> {
  await ss.inbox.flush();
  const { latest } = earlier(ss.farEnd.call, 'an INVITE of the UE');
  if (latest.time <= deadline) return undefined;
  const actual = `${titleOf(latest.message)} in the dialog of the call, ${((latest.time - cause.time) / 1000).toFixed(3)} s after ${cause.name}`;
  return { finding: satisfies(expected, actual, false), messageId: ss.log.claim(latest, place) };
}

/** The network stays away for a tenth longer than `seconds`: no REGISTER of this registration gets a response. */
export async function outlastTimerF(tester: Tester, seconds: number): Promise<void> {
  const { ss } = tester;
  const register = earlier(ss.registration.awaitsResponse ? tester.register : undefined, 'an unanswered REGISTER');
  establishedCall(tester);
  const attempts: Traffic[] = [];
  const next = (): Promise<Traffic | undefined> =>
    ss.inbox.take(
      (request) => isOfCall(tester, 'BYE', request) || ['initial', 'refresh'].includes(ss.kindsOf(request)[0] ?? ''),
      register.time + 1.1 * seconds * 1000,
    );
  let request = await next();
  for (; request?.message.method === 'REGISTER'; request = await next()) attempts.push(request);

  const fired = timerF(register, ss.log.copiesOf(register.message), ss.settings.security);
  const follows = ({ time }: Traffic): boolean => followsTimerF(time, fired);
  const shown = ({ message, time }: Traffic): string =>
    `a ${titleOf(message)} ${((time - register.time) / 1000).toFixed(3)} s after the unanswered REGISTER`;
  if (request) {
    const finding = satisfies('no BYE when Timer F fires', shown(request), false);
    const actual = `${finding.actual}, which may have another cause, such as the lack of media`;
    const messageId = ss.log.claim(request, tester.place);
    const result = follows(request) ? finding : ({ ...finding, actual, outcome: 'doubtful' } as const);
    tester.record(CALL_CHECKS.discardsSilently, result, { messageId });
    ss.inbox.put(request);
    throw new Halt('The UE has ended the call with a BYE.');
  }
  const unsubscription = ss.log
    .strays(register.time)
    .flatMap(({ role, foreign, traffic }) => (role === 'background' && !foreign && traffic) || [])
    .find((own) => follows(own) && isInDialog(own.message) && endsSubscription(own.message));
  const silence = 'no BYE and no SUBSCRIBE with Expires 0 when Timer F fires';
  tester.record(
    CALL_CHECKS.discardsSilently,
    satisfies(silence, unsubscription ? `${shown(unsubscription)}, with Expires 0` : 'neither', !unsubscription),
    { messageId: unsubscription && ss.log.claim(unsubscription, tester.place) },
  );
  const hasty = attempts.find(follows);
  const expected = `no REGISTER within ${AT_ONCE / 1000} s of Timer F`;
  tester.record(CALL_CHECKS.waitsToRegister, satisfies(expected, hasty ? shown(hasty) : expected, !hasty), {
    messageId: hasty && ss.log.claim(hasty, tester.place),
  });
}

export async function expectDialogGone(tester: Tester, allowed: 'silence' | 'silence or refusal'): Promise<void> {
  const bye = earlier(tester.ss.farEnd.call?.bye, 'a BYE of the SS');
  const expected = `no response to the BYE${allowed === 'silence' ? '' : ', or a status of 300 or more'}`;
  const refuses = (status: number): boolean => allowed !== 'silence' && status >= 300;
  const refusal = await awaitRefusal(tester, bye, expected, refuses);
  const cause = { time: earlier(tester.register, 'a REGISTER').time, name: 'the unanswered REGISTER' };
  const deadline = cause.time + transactionTimeout(RADIO_TIMERS) + AT_ONCE;
  const { finding, messageId } = (await useOfCall(tester, 'no request after Timer F', cause, deadline)) ?? refusal;
  tester.record(CALL_CHECKS.dialogDiscarded, finding, { messageId });
}

async function ring(tester: Tester, saSet: SaSet): Promise<ClientTransaction> {
  const { farEnd, registrar, waiter, log } = tester.ss;
  const { uri, associated, identity } = earlier(registrar.binding, 'a registration');
  const route = { flow: earlier(tester.register, 'a REGISTER').path, saSets: [saSet] };
  const invite = await waiter.for(farEnd.ring(route, uri, associated[0] ?? identity));
  log.claim(invite.request, tester.place);
  return invite;
}

export async function ringOverOldSas(tester: Tester): Promise<void> {
  await ring(tester, earlier(tester.ss.associations.old, 'a re-authentication under IMS security'));
}

export async function expectOldSasGone(tester: Tester): Promise<void> {
  const invite = earlier(tester.ss.farEnd.invite, 'an INVITE of the SS');
  if (invite.request.path.saSet === tester.ss.associations.established)
    throw new FeatureError('The INVITE of the SS did not go over the old security associations.');
  const { finding, messageId } = await awaitRefusal(tester, invite, 'no response to the INVITE', () => false);
  tester.record(CALL_CHECKS.oldSasDeleted, finding, { messageId });
}

/** Silence on the old set means something only if an INVITE can reach this UE at all. */
export async function expectAnswerOverNewSas(tester: Tester): Promise<void> {
  const { ss } = tester;
  const invite = await ring(tester, earlier(ss.associations.established, 'a registration with IMS security'));
  const since = invite.request.time;
  const response = await ss.waiter.until(since + SILENCE, invite.firstResponse);
  const actual = response ? titleOf(response.message) : explainAbsence(ss, since).actual;
  tester.record(
    CALL_CHECKS.inviteAnswered,
    { outcome: response ? 'holds' : 'doubtful', expected: 'a response to the INVITE', actual },
    { messageId: response && ss.log.claim(response, tester.place) },
  );
  // Lets the CANCEL take effect, so that the UE does not ring on.
  if (response) await ss.waiter.until(ss.now() + RADIO_TIMERS.t2, invite.outcome);
}
