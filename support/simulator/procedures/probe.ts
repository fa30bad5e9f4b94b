// Whether the UE still has its security associations shows only in whether it answers over them.
import type { CheckInfo } from '../../conformance/check.js';
import { satisfies } from '../../conformance/finding.js';
import { LIFETIME_CHECKS } from '../../conformance/tables/lifetime.js';
import { PROCEDURE_CHECKS } from '../../conformance/tables/procedure.js';
import { SETTLING } from '../../conformance/timing.js';
import { FeatureError } from '../../errors.js';
import type { SaSet } from '../../ipsec/sa-set.js';
import type { OptionalLine } from '../../sip/draft.js';
import { newToken } from '../../sip/draft.js';
import { titleOf } from '../../sip/message.js';
import type { Traffic } from '../../sip/traffic.js';
import { networkNames } from '../network-names.js';
import type { Simulator } from '../simulator.js';
import { describeWayIn, explainAbsence } from '../traffic/absence.js';
import { attemptsFor } from '../traffic/routing.js';
import { pause } from './silence.js';
import type { Tester } from './tester.js';
import { earlier, Halt } from './tester.js';

/**
 * For a request that the UE may leave unanswered. UDP needs no connection, but silence on it shows nothing if UDP may
 * not reach the UE at all. Then the SS tries TCP first.
 */
export function probingTransport({ log, ue }: Simulator): 'udp' | 'auto' {
  const usesUdp = log
    .since(0)
    .some(
      ({ direction, peer, traffic }) => direction === 'in' && peer === ue.address && traffic?.path.transport === 'UDP',
    );
  return usesUdp ? 'udp' : 'auto';
}

/** Over UDP, where no answer can mean only that the packet was dropped. */
async function probe(
  tester: Tester,
  patience: number,
  saSet = tester.ss.associations.established,
): Promise<{ since: number; response?: Traffic }> {
  const { registrar, transmitter, settings, waiter, log } = tester.ss;
  const binding = earlier(registrar.binding, 'a registration');
  const route = {
    flow: earlier(tester.register, 'a REGISTER').path,
    saSets: [earlier(saSet, 'a registration with IMS security')],
  };
  const headers: OptionalLine[] = [
    ['From', `<sip:${networkNames(settings).scscf}>;tag=${newToken()}`],
    ['To', `<${binding.associated[0] ?? binding.identity}>`],
    ['Call-ID', newToken()],
    ['CSeq', '1 OPTIONS'],
  ];
  const attempts = attemptsFor({ method: 'OPTIONS', target: binding.uri, headers }, route, settings, 'udp');
  const transaction = await waiter.for(transmitter.stack.request(attempts));
  const since = transaction.request.time;
  log.claim(transaction.request, tester.place);
  const response = await waiter.until(since + patience, transaction.outcome, 'a response');
  transaction.terminate();
  return { since, response };
}

/** It only gives the UE's silence a meaning, so no answer is no verdict on the UE. */
export async function expectAnswerToProbe(tester: Tester): Promise<void> {
  // The UE counts the request as a message over the new set only if it has had the 200 OK for REGISTER.
  if (tester.ss.associations.old) await pause(tester, SETTLING);
  const { since, response } = await probe(tester, tester.ss.patience);
  const [check, expected] = [PROCEDURE_CHECKS.probeAnswered, 'a response to OPTIONS'];
  if (!response) {
    tester.record(check, { outcome: 'doubtful', expected, actual: explainAbsence(tester.ss, since).actual });
    throw new Halt(`The UE did not send ${expected}.`);
  }
  const messageId = tester.ss.log.claim(response, tester.place);
  tester.record(check, { outcome: 'holds', expected, actual: titleOf(response.message) }, { messageId });
}

/** Seconds for which the SS repeats a copy: long enough for five of them. */
const COPY_PATIENCE = 32;

/** Over UDP, the server transaction of a NOTIFY answers copies until Timer J fires (RFC 3261 17.2.2). */
export async function expectAnswerToCopy(tester: Tester, seconds: number): Promise<void> {
  const { transmitter, waiter, inbox, log } = tester.ss;
  const { request, response } = earlier(tester.notify, 'a NOTIFY');
  const answered = earlier(response, 'a response to the NOTIFY').time;
  if (request.path.transport !== 'UDP')
    throw new FeatureError('Only a NOTIFY over UDP has copies. Set its Via sent-protocol to SIP/2.0/UDP.');
  await inbox.take(() => false, answered + seconds * 1000);
  const copy = await waiter.for(transmitter.stack.request([{ bytes: request.message.bytes, path: request.path }]));
  log.claim(copy.request, tester.place);
  const again = await waiter.until(copy.request.time + COPY_PATIENCE * 1000, copy.outcome);
  copy.terminate();
  const [check, expected] = [PROCEDURE_CHECKS.sasKept, `a response on SA set ${request.path.saSet?.number ?? ''}`];
  if (!again) throw tester.missed(check, expected, { since: copy.request.time });
  const actual = `${titleOf(again.message)} ${describeWayIn(again, tester.ss)}`;
  const messageId = log.claim(again, tester.place);
  tester.record(check, satisfies(expected, actual, again.path.saSet === request.path.saSet), { messageId });
}

export function expectNoAnswerToProbe(tester: Tester, seconds: number): Promise<void> {
  const byUser = tester.registerPurpose === 'deregistration';
  return expectDeleted(tester, seconds, byUser ? LIFETIME_CHECKS.sasGoneAfterUser : PROCEDURE_CHECKS.sasDeleted);
}

/** Whether the UE was still repeating its REGISTER after the SS's last request over the new set. */
function missedGrant({ ss, register }: Tester): boolean {
  const lastUse = ss.log
    .since(0)
    .findLast(
      ({ direction, role, traffic }) =>
        direction === 'out' &&
        role === 'procedure' &&
        traffic?.message.method !== undefined &&
        traffic.path.saSet === ss.associations.established,
    );
  return !!register && ss.log.copiesOf(register.message).some(({ time }) => time > (lastUse?.time ?? Infinity));
}

export function expectNoAnswerOnOldSas(tester: Tester, seconds: number): Promise<void> {
  const old = earlier(tester.ss.associations.old, 'a re-authentication');
  return expectDeleted(tester, seconds, LIFETIME_CHECKS.oldSasGone, old);
}

async function expectDeleted(tester: Tester, seconds: number, check: CheckInfo, saSet?: SaSet): Promise<void> {
  const { response } = await probe(tester, seconds * 1000, saSet);
  const expected = `no response for ${seconds} s`;
  if (!response) {
    tester.record(check, { outcome: 'holds', expected, actual: expected });
    return;
  }
  const actual = `${titleOf(response.message)} ${describeWayIn(response, tester.ss)}`;
  const doubt =
    saSet && missedGrant(tester) ? ', but the UE had repeated its REGISTER, so the 200 OK reached it late' : '';
  tester.record(
    check,
    { outcome: doubt ? 'doubtful' : 'broken', expected, actual: actual + doubt },
    { messageId: tester.ss.log.claim(response, tester.place) },
  );
}
