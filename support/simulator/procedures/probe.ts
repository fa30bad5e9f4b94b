// Whether the UE still has its security associations shows only in whether it answers over them.
import { PROCEDURE_CHECKS } from '../../conformance/tables/procedure.js';
import type { OptionalLine } from '../../sip/draft.js';
import { newToken } from '../../sip/draft.js';
import { titleOf } from '../../sip/message.js';
import type { Traffic } from '../../sip/traffic.js';
import { networkNames } from '../network-names.js';
import { describeWayIn } from '../traffic/absence.js';
import { attemptsFor } from '../traffic/routing.js';
import type { Tester } from './tester.js';
import { earlier } from './tester.js';

/** Over UDP, where no answer can mean only that the packet was dropped. */
async function probe(tester: Tester, patience: number): Promise<{ since: number; response?: Traffic }> {
  const { registrar, associations, transmitter, settings, waiter, log } = tester.ss;
  const binding = earlier(registrar.binding, 'a registration');
  const route = {
    flow: earlier(tester.pending.register, 'a REGISTER').path,
    saSets: [earlier(associations.established, 'a registration with IMS security')],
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
  const response = await waiter.until(since + patience, transaction.outcome);
  transaction.terminate();
  return { since, response };
}

export async function expectAnswerToProbe(tester: Tester): Promise<void> {
  const { since, response } = await probe(tester, tester.ss.patience);
  const [check, expected] = [PROCEDURE_CHECKS.probeAnswered, 'a response to OPTIONS'];
  if (!response) throw tester.missed(check, expected, { since });
  const messageId = tester.ss.log.claim(response, tester.place);
  tester.record(check, { outcome: 'holds', expected, actual: titleOf(response.message) }, { messageId });
}

export async function expectNoAnswerToProbe(tester: Tester, seconds: number): Promise<void> {
  const { response } = await probe(tester, seconds * 1000);
  const [check, expected] = [PROCEDURE_CHECKS.sasDeleted, `no response for ${seconds} s`];
  if (!response) {
    tester.record(check, { outcome: 'holds', expected, actual: expected });
    return;
  }
  const actual = `${titleOf(response.message)} ${describeWayIn(response, tester.ss)}`;
  tester.record(
    check,
    { outcome: 'broken', expected, actual },
    { messageId: tester.ss.log.claim(response, tester.place) },
  );
}
