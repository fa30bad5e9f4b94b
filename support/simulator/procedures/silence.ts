// Steps in which the UE must send nothing.
import { hasAgreement } from '../../bench/bench.js';
import type { CheckInfo } from '../../conformance/check.js';
import type { Finding } from '../../conformance/finding.js';
import { satisfies } from '../../conformance/finding.js';
import { PROCEDURE_CHECKS } from '../../conformance/tables/procedure.js';
import { expiryTime, identityOf, isEmergency } from '../../registration/bindings.js';
import { belongs, isSideKind } from '../../registration/kinds.js';
import { instanceOf, isDeregistration } from '../../sip/fields.js';
import { titleOf } from '../../sip/message.js';
import { skipLineEnds } from '../../sip/parser.js';
import { RADIO_TIMERS } from '../../sip/timers.js';
import type { Traffic } from '../../sip/traffic.js';
import { sameUri } from '../../sip/uri.js';
import { isPing } from '../background.js';
import { describeKind, endsSubscription, isRegistration } from '../requests.js';
import type { Simulator } from '../simulator.js';
import { describeWayIn } from '../traffic/absence.js';
import { startsSubscription } from './subscription.js';
import type { Tester } from './tester.js';
import { earlier } from './tester.js';

export interface Silence {
  readonly check: CheckInfo;
  readonly method: 'REGISTER' | 'SUBSCRIBE';
  readonly breaks: (request: Traffic) => boolean;
  /** Asked at the end, if nothing has broken the silence. */
  readonly doubt?: () => string | undefined;
  /** When the SS sent the message that calls for silence. */
  readonly cause: number;
  readonly start: number;
  readonly seconds: number;
  /** Asked at the end: why the message that calls for silence may not have reached the UE. */
  readonly unheard?: () => Promise<string | undefined> | string | undefined;
  /** Whether every request that needs a registration breaks the silence too. */
  readonly unregistered?: boolean;
  /** Until when a copy of an earlier request means nothing; by default T4 after `start`. */
  readonly lastCopy?: number;
}

/** A request that IPsec or the framing kept from the SS breaks the silence too, or leaves it in doubt. */
function hiddenRequest(
  ss: Simulator,
  { method, cause, start, doubt, lastCopy }: Silence,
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
    .strays(lastCopy ?? start + ss.transmitter.stack.timers.t4)
    .some(({ role, peer, title }) => role === 'retransmission' && peer === ss.ue.address && title === method);
  if (repeated)
    return { outcome: 'doubtful', actual: `a late copy of an earlier ${method}, which may be a new attempt` };
  const opaque = dropped.find(({ bytes }) => bytes.length === 0);
  const actual = opaque ? `${opaque.title}, which may have held a ${method}` : doubt?.();
  return actual === undefined ? undefined : { outcome: 'doubtful', actual };
}

/** A UE without a registration may end its subscription, ping the P-CSCF, and use an emergency registration. */
function useOfRegistration(ss: Simulator, since: number): Traffic | undefined {
  const forbidden = (request: Traffic): boolean =>
    ![undefined, 'REGISTER', 'ACK'].includes(request.message.method) &&
    !isPing(request) &&
    !endsSubscription(request.message) &&
    ss.ue.senderOf(request) === 'ue';
  const request = ss.log
    .strays(since)
    .find(({ traffic, role }) => role === 'background' && traffic && forbidden(traffic))?.traffic;
  return request && ss.registration.bindings(request.time).length === 0 ? request : undefined;
}

export async function listen(tester: Tester, silence: Silence): Promise<Traffic | undefined> {
  const { ss } = tester;
  const { check, method, breaks, cause, start, seconds } = silence;
  const expected = `no ${method}${silence.unregistered ? ' and no other use of the registration' : ''} for ${seconds} s`;
  const request =
    (await ss.inbox.take(breaks, start + seconds * 1000, `the UE to send no ${method}`)) ??
    (silence.unregistered ? useOfRegistration(ss, start) : undefined);
  const hidden = request ? undefined : hiddenRequest(ss, silence);
  const unheard = await silence.unheard?.();
  const record = (finding: Pick<Finding, 'outcome' | 'actual'>, messageId?: number): void => {
    const doubted = unheard && ({ outcome: 'doubtful', actual: `${finding.actual}, but ${unheard}` } as const);
    tester.record(check, { expected, ...finding, ...doubted }, { messageId });
  };
  if (!request) {
    record(hidden ?? { outcome: 'holds', actual: expected });
    return undefined;
  }
  const what =
    isDeregistration(request.message) && method === 'REGISTER' ? 'a de-registration,' : `a ${titleOf(request.message)}`;
  const actual = `${what} after ${((request.time - cause) / 1000).toFixed(3)} s, ${describeWayIn(request, ss)}`;
  record({ outcome: 'broken', actual }, ss.log.claim(request, tester.place));
  return request;
}

/** A REGISTER under a foreign identity may be another device's. It is suspect if it has the UE's instance id or port. */
function inDisguise(ss: Simulator, since: number): string | undefined {
  const first = ss.registration.history.first;
  const instance = first && instanceOf(first.message);
  const suspect = ss.log.strays(since).find(({ traffic, foreign, peer }) => {
    if (!traffic || !foreign || peer !== ss.ue.address || !isRegistration(traffic.message)) return false;
    const samePort = traffic.path.remote.port === first?.delivery?.source.port;
    return samePort || (instance !== undefined && instanceOf(traffic.message) === instance);
  });
  return suspect && 'a REGISTER under another identity, but with the port or the instance id of the UE';
}

/** Every port and SA stays open meanwhile. */
async function expectNoRegister(tester: Tester, seconds: number, check: CheckInfo): Promise<void> {
  const { ss } = tester;
  const { request: notify, response } = earlier(tester.notify, 'a NOTIFY');
  const [cause, answered] = [notify.time, response?.time ?? 0];
  const { registered, history, binding } = ss.registration;
  const others = ss.registration.bindings(cause).filter((other) => !isEmergency(other));
  let doubt: string | undefined;
  const breaks = (request: Traffic): boolean => {
    const [kind] = ss.kindsOf(request);
    if (kind === undefined || kind === 'emergency') return false;
    const own = belongs(ss.transmitter.observe(request), history);
    // Under IMS security, what comes in the clear begins a registration, and so cannot have crossed the NOTIFY.
    const secured = !hasAgreement(ss.settings) || request.path.saSet !== undefined;
    const crossed = secured && request.time < answered;
    if (isSideKind(kind) && registered) return false;
    if (kind === 'query' || kind === 'removal') {
      if (own && !crossed) doubt = `${describeKind(kind, request.message)}, under the registration that has ended`;
      return false;
    }
    if (
      kind === 'other-identity' &&
      !binding?.associated.some((uri) => sameUri(uri, identityOf(request.message))) &&
      others.length > 0
    ) {
      doubt = `${describeKind(kind, request.message)}, which the NOTIFY did not name`;
      return false;
    }
    const mayBeThirdCopy =
      secured && request.path.transport === 'UDP' && request.time < answered + 3.5 * RADIO_TIMERS.t1;
    if (isSideKind(kind) ? !(crossed || mayBeThirdCopy) : !(own && crossed)) return true;
    doubt = 'a REGISTER that the UE may have sent before it had the NOTIFY';
    return false;
  };
  const silence = { check, breaks, cause, seconds, start: ss.now(), doubt: () => doubt ?? inDisguise(ss, cause) };
  const register = await listen(tester, { ...silence, method: 'REGISTER' });
  // Later steps pass it over, and so answer it.
  if (register) ss.inbox.put(register);
}

export function expectUndisturbed(tester: Tester, seconds: number): Promise<void> {
  return expectNoRegister(tester, seconds, PROCEDURE_CHECKS.staysRegistered);
}

/** Silence shows that the UE has forgotten its registration only if it is known to refresh, and a refresh falls due. */
export async function expectToStayAway(tester: Tester, seconds: number): Promise<void> {
  const { ss } = tester;
  const { staysAway: check, staysQuiet } = PROCEDURE_CHECKS;
  const [start, { binding, history }] = [ss.now(), ss.registration];
  const outlasts = history.refreshed === true && binding !== undefined && start + seconds * 1000 >= expiryTime(binding);
  await expectNoRegister(tester, seconds, outlasts ? { ...check, citesIfHeld: ['DEREG-1'] } : check);

  const request = useOfRegistration(ss, start);
  if (!request) return;
  const actual = `${titleOf(request.message)} after ${((request.time - start) / 1000).toFixed(3)} s, ${describeWayIn(request, ss)}`;
  tester.record(staysQuiet, satisfies('no request', actual, false), { messageId: ss.log.claim(request, tester.place) });
}

export async function expectNoSubscribe(tester: Tester, seconds: number): Promise<void> {
  const { ss } = tester;
  const { time, message } = earlier(tester.lastResponse, 'a response of the SS');
  const check = PROCEDURE_CHECKS.waitsToSubscribe;
  const breaks = (request: Traffic): boolean => startsSubscription(ss, request);
  const times = { seconds, cause: time, start: time, lastCopy: time + 4 * RADIO_TIMERS.t1 + RADIO_TIMERS.t4 };
  // A copy may be a straggler. Only one after T4 shows that the UE still waits, and it may come after a short silence.
  const repeatedAfter = (since: number): boolean => ss.log.copiesOf(message).some((copy) => copy.time > since);
  const unheard = async (): Promise<string | undefined> => {
    if (repeatedAfter(time + ss.transmitter.stack.timers.t4)) await ss.waiter.until(times.lastCopy + RADIO_TIMERS.t2);
    return repeatedAfter(times.lastCopy)
      ? 'the UE kept repeating its earlier SUBSCRIBE, so the response does not seem to have reached it'
      : undefined;
  };
  const subscribe = await listen(tester, { ...times, check, breaks, unheard, method: 'SUBSCRIBE' });
  // It came too soon, but the next step can still judge it.
  if (subscribe) ss.inbox.put(subscribe);
}

export async function pause({ ss, lastResponse }: Tester, seconds: number): Promise<void> {
  const start = ss.now();
  const end = (): number => {
    const copy = lastResponse && ss.log.copiesOf(lastResponse.message).at(-1);
    return Math.min(Math.max(start, copy?.time ?? 0), start + ss.patience) + seconds * 1000;
  };
  for (let until = start; until < end();) await ss.waiter.until((until = end()));
}
