// NOTIFY requests after the registration has ended, which show whether the UE has let go of it.
import type { Finding } from '../../conformance/finding.js';
import { LIFETIME_CHECKS } from '../../conformance/tables/lifetime.js';
import { SETTLING } from '../../conformance/timing.js';
import { FeatureError } from '../../errors.js';
import { formatEndpoint } from '../../packets/address.js';
import { topVia } from '../../sip/fields.js';
import { titleOf } from '../../sip/message.js';
import { RADIO_TIMERS } from '../../sip/timers.js';
import type { Traffic } from '../../sip/traffic.js';
import { DEFAULT_SIP_PORT } from '../../sip/traffic.js';
import { notificationOf, writtenBodyOf } from '../contents.js';
import { describeWayIn } from '../traffic/absence.js';
import { bodyFor, terminatedState } from './notification.js';
import { probingTransport } from './probe.js';
import { pause } from './silence.js';
import type { Tester } from './tester.js';
import { earlier } from './tester.js';

const endedByUser = ({ registerPurpose }: Tester): boolean => registerPurpose === 'deregistration';

/** Where the UE took responses before it had security associations. */
function unprotectedUri({ ss }: Tester): string {
  const { message, delivery } = earlier(ss.registration.history.first, 'a first REGISTER');
  const { address, port } = earlier(delivery, 'a first REGISTER').source;
  const via = topVia(message);
  const symmetric = delivery?.transport === 'UDP' && via?.parameters.has('rport');
  const uri = `sip:${formatEndpoint({ address, port: symmetric ? port : (via?.port ?? DEFAULT_SIP_PORT) })}`;
  return probingTransport(ss) === 'udp' ? uri : `${uri};transport=tcp`;
}

export async function notifyAfterEnd(tester: Tester, event: string, way: 'as before' | 'in the clear'): Promise<void> {
  const { registration, registrar, notifier, waiter, inbox, log } = tester.ss;
  const binding = earlier(registrar.binding, 'a registration');
  if (endedByUser(tester) && tester.notify && tester.notify.request.time < (tester.lastResponse?.time ?? 0))
    await pause(tester, SETTLING);
  if (registration.registered) throw new FeatureError('No earlier step has ended the registration.');
  await inbox.flush();
  const subscription = notifier.chosen;
  if (!subscription)
    throw new Error('The UE never subscribed to the reg event package, so the SS cannot send a NOTIFY.');
  const contents = tester.contentsOf('NOTIFY');
  const body = bodyFor(tester, binding, terminatedState(event), writtenBodyOf(contents, binding.gruu !== undefined));
  const unprotected = way === 'in the clear' ? unprotectedUri(tester) : undefined;
  const notification = { ...notificationOf(contents), body, unprotected, transport: probingTransport(tester.ss) };
  tester.notify = await waiter.for(notifier.notify(subscription, binding, notification));
  log.claim(tester.notify.request, tester.place);
}

/** A UE that still repeats its de-registration has not had the 200 OK, and rightly keeps what it has. */
async function missedTheEnd(tester: Tester, notify: Traffic): Promise<boolean> {
  const { ss, register } = tester;
  if (!endedByUser(tester) || register?.path.transport !== 'UDP') return false;
  await ss.inbox.take(() => false, notify.time + RADIO_TIMERS.t2 + RADIO_TIMERS.t1);
  return ss.log.copiesOf(register.message).some(({ time }) => time > notify.time);
}

/** With `refusal`, a final response that is no 2xx is as good as none. */
export async function expectNotifyToFail(
  tester: Tester,
  seconds: number,
  allowed: 'silence' | 'refusal',
): Promise<void> {
  const { ss } = tester;
  const notify = earlier(tester.notify, 'a NOTIFY');
  const { sasGoneAfterUser, sasGoneAfterNetwork, subscriptionCancelled, subscriptionReleased } = LIFETIME_CHECKS;
  const [byUser, byNetwork] =
    allowed === 'silence' ? [sasGoneAfterUser, sasGoneAfterNetwork] : [subscriptionCancelled, subscriptionReleased];
  const check = endedByUser(tester) ? byUser : byNetwork;
  const response = await ss.waiter.until(notify.request.time + seconds * 1000, notify.outcome, 'silence');
  notify.terminate();

  const silence = `no response for ${seconds} s`;
  const expected = allowed === 'silence' ? silence : `${silence}, or a status of 300 or more`;
  const found = response ? `${titleOf(response.message)} ${describeWayIn(response, ss)}` : undefined;
  const actual = found ?? (notify.heardAt === undefined ? silence : 'a provisional response');
  const holds = allowed === 'silence' ? notify.heardAt === undefined : (response?.message.status ?? 300) >= 300;
  const finding: Finding =
    !holds && (await missedTheEnd(tester, notify.request))
      ? {
          outcome: 'doubtful',
          expected,
          actual: `${actual}, but the UE repeated its REGISTER, so the path had lost the 200 OK`,
        }
      : { outcome: holds ? 'holds' : 'broken', expected, actual };
  tester.record(check, finding, { messageId: response && ss.log.claim(response, tester.place) });
}
