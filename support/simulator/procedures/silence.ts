// Steps in which the UE must send nothing.
import type { CheckInfo } from '../../conformance/check.js';
import type { Finding } from '../../conformance/finding.js';
import { PROCEDURE_CHECKS } from '../../conformance/tables/procedure.js';
import { isDeregistration } from '../../sip/fields.js';
import { skipLineEnds } from '../../sip/parser.js';
import type { Traffic } from '../../sip/traffic.js';
import { describeCarriage } from '../absence.js';
import { isOfThisRegistration } from '../background.js';
import type { Simulator } from '../simulator.js';
import { startsSubscription } from './subscription.js';
import { earlier } from './trial.js';
import type { Trial } from './trial.js';

interface Silence {
  readonly check: CheckInfo;
  readonly method: 'REGISTER' | 'SUBSCRIBE';
  readonly breaks: (request: Traffic) => boolean;
  /** When the SS sent the message that calls for silence. */
  readonly cause: number;
  readonly start: number;
  readonly seconds: number;
}

/** A request that IPsec or the framing kept from the SS breaks the silence too, or leaves it in doubt. */
function hiddenRequest(ss: Simulator, { method, cause }: Silence): Pick<Finding, 'outcome' | 'actual'> | undefined {
  const stalled = ss.transmitter.stack
    .unfinished()
    .filter(({ path, time }) => path.remote.address === ss.ue.address && time >= cause)
    .map(({ bytes }) => ({ bytes, title: 'an unfinished message over TCP' }));
  const dropped = [...ss.unreadable.since(cause), ...stalled];
  const named = dropped.find(({ bytes }) =>
    bytes.subarray(skipLineEnds(bytes)).toString('latin1', 0, 10).startsWith(`${method} `),
  );
  if (named) return { outcome: 'broken', actual: `a ${method}, as ${named.title}` };
  const opaque = dropped.find(({ bytes }) => bytes.length === 0);
  return opaque && { outcome: 'doubtful', actual: `${opaque.title}, which may have held a ${method}` };
}

async function listen(trial: Trial, silence: Silence): Promise<Traffic | undefined> {
  const { ss } = trial;
  const { check, method, breaks, cause, start, seconds } = silence;
  const expected = `no ${method} for ${seconds} s`;
  const request = await ss.inbox.take(breaks, start + seconds * 1000);
  if (!request) {
    trial.record(check, { outcome: 'holds', expected, actual: expected, ...hiddenRequest(ss, silence) });
    return undefined;
  }
  const actual = `a ${method} after ${((request.time - cause) / 1000).toFixed(3)} s, ${describeCarriage(request, ss)}`;
  trial.record(check, { outcome: 'broken', expected, actual }, { messageId: ss.log.claim(request, trial.place) });
  return request;
}

/** Every port and SA stays open meanwhile. */
export async function expectNoRegister(trial: Trial, check: CheckInfo, seconds: number): Promise<void> {
  const { ss } = trial;
  const breaks = (request: Traffic): boolean =>
    request.message.method === 'REGISTER' && (!isDeregistration(request.message) || isOfThisRegistration(ss, request));
  const cause = earlier(trial.pending.notify, 'a NOTIFY').request.time;
  const register = await listen(trial, { check, method: 'REGISTER', breaks, cause, start: ss.now(), seconds });
  // Later steps pass it over, and so answer it.
  if (register) ss.inbox.put(register);
}

export async function expectNoSubscribe(trial: Trial, seconds: number): Promise<void> {
  const { ss } = trial;
  const { time } = earlier(trial.pending.response, 'a response of the SS');
  const check = PROCEDURE_CHECKS.waitsToSubscribe;
  const breaks = (request: Traffic): boolean => startsSubscription(ss, request);
  const subscribe = await listen(trial, { check, method: 'SUBSCRIBE', breaks, cause: time, start: time, seconds });
  // It came too soon, but the next step can still judge it.
  if (subscribe) ss.inbox.put(subscribe);
}

export async function pause({ ss }: Trial, seconds: number): Promise<void> {
  await ss.waiter.until(ss.now() + seconds * 1000);
}
