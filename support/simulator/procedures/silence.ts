// Steps in which the UE must send nothing.
import type { CheckInfo } from '../../conformance/check.js';
import type { Finding } from '../../conformance/finding.js';
import { PROCEDURE_CHECKS } from '../../conformance/tables/procedure.js';
import { instanceOf, isDeregistration } from '../../sip/fields.js';
import { skipLineEnds } from '../../sip/parser.js';
import type { Traffic } from '../../sip/traffic.js';
import { isOfThisRegistration } from '../background.js';
import { isRegistration } from '../requests.js';
import type { Simulator } from '../simulator.js';
import { describeWayIn, purposeOf } from '../traffic/absence.js';
import { startsSubscription } from './subscription.js';
import type { Tester } from './tester.js';
import { earlier } from './tester.js';

interface Silence {
  readonly check: CheckInfo;
  readonly method: 'REGISTER' | 'SUBSCRIBE';
  readonly breaks: (request: Traffic) => boolean;
  /** Asked at the end, if nothing has broken the silence. */
  readonly doubt?: () => string | undefined;
  /** When the SS sent the message that calls for silence. */
  readonly cause: number;
  readonly start: number;
  readonly seconds: number;
}

/** A request that IPsec or the framing kept from the SS breaks the silence too, or leaves it in doubt. */
function hiddenRequest(
  ss: Simulator,
  { method, cause, start, doubt }: Silence,
): Pick<Finding, 'outcome' | 'actual'> | undefined {
  const stalled = ss.transmitter.stack
    .unfinished()
    .filter(({ path, time }) => path.remote.address === ss.ue.address && time >= cause)
    .map(({ bytes }) => ({ bytes, title: 'an unfinished message over TCP' }));
  const dropped = [...ss.unreadable.since(cause), ...stalled];
  const named = dropped.find(({ bytes }) =>
    bytes.subarray(skipLineEnds(bytes)).toString('latin1', 0, 10).startsWith(`${method} `),
  );
  if (named) return { outcome: 'broken', actual: `a ${method}, as ${named.title}` };
  // After T4 the network holds no more copies, so the UE may have begun again with the same branch.
  const repeated = ss.log
    .strays(start + ss.transmitter.stack.timers.t4)
    .some(({ role, peer, title }) => role === 'retransmission' && peer === ss.ue.address && title === method);
  if (repeated)
    return { outcome: 'doubtful', actual: `a late copy of an earlier ${method}, which may be a new attempt` };
  const opaque = dropped.find(({ bytes }) => bytes.length === 0);
  const actual = opaque ? `${opaque.title}, which may have held a ${method}` : doubt?.();
  return actual === undefined ? undefined : { outcome: 'doubtful', actual };
}

async function listen(tester: Tester, silence: Silence): Promise<Traffic | undefined> {
  const { ss } = tester;
  const { check, method, breaks, cause, start, seconds } = silence;
  const expected = `no ${method} for ${seconds} s`;
  const request = await ss.inbox.take(breaks, start + seconds * 1000);
  if (!request) {
    tester.record(check, { outcome: 'holds', expected, actual: expected, ...hiddenRequest(ss, silence) });
    return undefined;
  }
  const purpose = method === 'REGISTER' ? purposeOf(request) : '';
  const actual = `a ${method}${purpose && `${purpose},`} after ${((request.time - cause) / 1000).toFixed(3)} s, ${describeWayIn(request, ss)}`;
  tester.record(check, { outcome: 'broken', expected, actual }, { messageId: ss.log.claim(request, tester.place) });
  return request;
}

/** A REGISTER under a foreign identity may be another device's. It is suspect if it has the UE's instance id or port. */
function inDisguise(ss: Simulator, since: number): string | undefined {
  const first = ss.registrar.history.first;
  const instance = first && instanceOf(first.message);
  const suspect = ss.log.strays(since).find(({ traffic, foreign, peer }) => {
    if (!traffic || !foreign || peer !== ss.ue.address || !isRegistration(traffic.message)) return false;
    const samePort = traffic.path.remote.port === first?.delivery?.source.port;
    return samePort || (instance !== undefined && instanceOf(traffic.message) === instance);
  });
  return suspect && 'a REGISTER under another identity, but with the port or the instance id of the UE';
}

/** Every port and SA stays open meanwhile. */
export async function expectNoRegister(tester: Tester, check: CheckInfo, seconds: number): Promise<void> {
  const { ss, pending } = tester;
  const cause = earlier(pending.notify, 'a NOTIFY').request.time;
  let crossing: string | undefined;
  const breaks = (request: Traffic): boolean => {
    if (request.message.method !== 'REGISTER') return false;
    if (!isOfThisRegistration(ss, request)) return !isDeregistration(request.message);
    if (request.time >= (pending.notifyAnswered ?? 0)) return true;
    crossing = 'a REGISTER before the response to the NOTIFY, which the UE may have sent before it had the NOTIFY';
    return false;
  };
  const doubt = (): string | undefined => crossing ?? inDisguise(ss, cause);
  const register = await listen(tester, { check, method: 'REGISTER', breaks, doubt, cause, start: ss.now(), seconds });
  // Later steps pass it over, and so answer it.
  if (register) ss.inbox.put(register);
}

export async function expectNoSubscribe(tester: Tester, seconds: number): Promise<void> {
  const { ss } = tester;
  const { time } = earlier(tester.pending.response, 'a response of the SS');
  const check = PROCEDURE_CHECKS.waitsToSubscribe;
  const breaks = (request: Traffic): boolean => startsSubscription(ss, request);
  const subscribe = await listen(tester, { check, method: 'SUBSCRIBE', breaks, cause: time, start: time, seconds });
  // It came too soon, but the next step can still judge it.
  if (subscribe) ss.inbox.put(subscribe);
}

export async function pause({ ss }: Tester, seconds: number): Promise<void> {
  await ss.waiter.until(ss.now() + seconds * 1000);
}
