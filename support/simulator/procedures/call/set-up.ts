// The UE's call: how it is set up, and how either side hangs up.
import { hasAgreement } from '../../../bench/bench.js';
import type { UeDialog } from '../../../conformance/check.js';
import { judge } from '../../../conformance/check.js';
import { CALL_CHECKS } from '../../../conformance/tables/call.js';
import { defaultChecks } from '../../../conformance/tables/index.js';
import { isProtection } from '../../../conformance/tables/protection.js';
import { SETTLING } from '../../../conformance/timing.js';
import { FeatureError, messageOf } from '../../../errors.js';
import type { Seen } from '../../../registration/history.js';
import { titleOf } from '../../../sip/message.js';
import { RADIO_TIMERS } from '../../../sip/timers.js';
import type { Traffic } from '../../../sip/traffic.js';
import type { Call } from '../../call/far-end.js';
import { stateAbsence } from '../../traffic/absence.js';
import { probingTransport } from '../probe.js';
import { startupDeadline } from '../registration.js';
import { pause } from '../silence.js';
import type { Tester } from '../tester.js';
import { earlier } from '../tester.js';

export const isOfCall = ({ ss }: Tester, method: string, request: Traffic): boolean =>
  request.message.method === method && ss.farEnd.awaits(request);

/** The call, which the test needs to go on. */
export function liveCall({ ss, place }: Tester): Call {
  const call = earlier(ss.farEnd.call, 'an INVITE of the UE');
  if (!call.endedBy) return call;
  const seconds = Math.round((call.endedBy.time - call.invite.time) / 1000);
  throw new Error(
    `The UE ended the call with ${titleOf(call.endedBy.message)} after ${seconds} s, and step ${place.step} still needs it. ` +
      'The SS answers with PCMU whatever the offer, and sends no media: the UE must put up with both.',
  );
}

export function establishedCall(tester: Tester): Call {
  const call = liveCall(tester);
  earlier(call.accepted, 'a 200 OK for the INVITE');
  return call;
}

/** The call's dialog, for the checks on a request within it. */
export function inCall({ ss }: Tester, { invite, accepted, latest }: Call): { dialog?: UeDialog } {
  const observe = (traffic: Traffic): Seen => ss.transmitter.observe(traffic);
  return {
    dialog: accepted && { setUp: { request: observe(invite), response: observe(accepted) }, previous: observe(latest) },
  };
}

/** Nothing confirms the 200 OK for a refresh, which may bring a new route or new security associations. */
const grantUnconfirmed = ({ ss }: Tester): boolean => ss.registration.history.refreshed === true;

/** A UE that goes by its earlier registration is not at fault if it lacked the later one when `request` fell due. */
async function ruleOutLostGrant(tester: Tester, request: Traffic, since: number): Promise<void> {
  const { ss, register } = tester;
  if (register?.path.transport !== 'UDP' || !grantUnconfirmed(tester)) return;
  const subject = tester.subjectOf(request, ss.farEnd.call ? inCall(tester, ss.farEnd.call) : {});
  const outdated = defaultChecks(subject).some(
    (check) => (check.header === 'Route' || isProtection(check.id)) && judge(check, subject)?.outcome === 'broken',
  );
  if (!outdated) return;
  await ss.waiter.until(request.time + RADIO_TIMERS.t2 + RADIO_TIMERS.t1);
  if (!ss.log.copiesOf(register.message).some(({ time }) => time > since)) return;
  ss.log.claim(request, tester.place);
  throw new Error(
    `The UE repeated its REGISTER after this ${titleOf(request.message)} was due, so the 200 OK for REGISTER had not reached it. Check the path for loss.`,
  );
}

/** A call is never the purpose of a test, and so its absence is no verdict on the UE. */
export async function awaitInvite(tester: Tester): Promise<void> {
  const { ss, ue } = tester;
  earlier(ss.registration.binding, 'a registration');
  if (!ss.settings.bench.ue.capabilities.includes('calls'))
    throw new FeatureError('This step needs the initial condition "the UE can make a call".');
  if (grantUnconfirmed(tester)) await pause(tester, SETTLING);
  const since = ss.now();
  ss.farEnd.expectsCall = true;
  ue.call(ss.farEnd.network.identity);
  const invite = await ss.inbox.take(
    (request) => isOfCall(tester, 'INVITE', request),
    startupDeadline(ss),
    'an INVITE',
  );
  if (!invite) {
    const cause = ue.outputOf?.('call') ?? '';
    throw new Error(`The UE was told to make a call. ${stateAbsence(ss, 'INVITE', since)} ${cause}`.trim());
  }
  ss.farEnd.take(invite);
  await ruleOutLostGrant(tester, invite, since);
  tester.admit(invite);
}

export async function answerInvite(tester: Tester, status: 100 | 180 | 200): Promise<void> {
  const { ss, register } = tester;
  const call = liveCall(tester);
  if (call.accepted) throw new FeatureError('An earlier step has answered the INVITE with 200 OK.');
  if (grantUnconfirmed(tester) && (register?.time ?? 0) > call.invite.time) await pause(tester, SETTLING);
  ss.log.claim(await ss.waiter.for(ss.farEnd.answer(liveCall(tester), status)), tester.place);
}

export async function awaitAck(tester: Tester): Promise<void> {
  const { ss } = tester;
  const call = liveCall(tester);
  const since = earlier(call.accepted, 'a 200 OK for the INVITE').time;
  const ack = await ss.inbox.take((request) => isOfCall(tester, 'ACK', request), since + ss.patience, 'an ACK');
  const [check, expected] = [CALL_CHECKS.ackArrives, 'an ACK for the 200 OK'];
  if (!ack) {
    // A BYE shows that the UE had the 200 OK, and its ACK may have been lost.
    liveCall(tester);
    throw tester.missed(check, expected, { since });
  }
  await ruleOutLostGrant(tester, ack, since);
  tester.arrived(check, expected, tester.admit(ack, inCall(tester, call)));
}

export async function awaitHangUp(tester: Tester): Promise<void> {
  const { ss, ue } = tester;
  await ss.inbox.flush();
  const [call, since] = [establishedCall(tester), ss.now()];
  ue.hangUp();
  const bye = await ss.inbox.take((request) => isOfCall(tester, 'BYE', request), startupDeadline(ss), 'a BYE');
  const [check, expected] = [CALL_CHECKS.byeArrives, 'a BYE'];
  if (!bye && ue.hangsUpByHand) throw new Error(`The operator was asked to hang up. ${stateAbsence(ss, 'BYE', since)}`);
  if (!bye) throw tester.missed(check, expected, { since });
  tester.arrived(check, expected, tester.admit(bye, inCall(tester, call)));
  call.endedBy = bye;
}

export async function acceptBye({ ss, place }: Tester): Promise<void> {
  const bye = earlier(ss.farEnd.call?.endedBy, 'a BYE of the UE');
  ss.log.claim(await ss.waiter.for(ss.transmitter.reply(bye, { status: 200 })), place);
}

export async function sendBye(tester: Tester, expectation: 'answer' | 'silence' = 'answer'): Promise<void> {
  const { ss } = tester;
  const call = establishedCall(tester);
  const probing = hasAgreement(ss.settings) ? probingTransport(ss) : 'auto';
  const sending = ss.farEnd.hangUp(call, expectation === 'silence' ? probing : undefined).catch((error: unknown) => {
    throw new Error(`The SS could not send the BYE: ${messageOf(error)}`);
  });
  call.bye = await ss.waiter.for(sending);
  ss.log.claim(call.bye.request, tester.place);
}

export async function awaitByeResponse(tester: Tester): Promise<void> {
  const { ss } = tester;
  const { request, outcome } = earlier(ss.farEnd.call?.bye, 'a BYE of the SS');
  const response = await ss.waiter.until(request.time + ss.patience, outcome);
  if (response?.message.status !== 200) {
    // A UE whose own BYE has crossed that of the SS may answer 481 (RFC 5407 3.2.1).
    await ss.inbox.flush();
    liveCall(tester);
  }
  const [check, expected] = [CALL_CHECKS.byeAnswered, 'a response to the BYE'];
  if (!response) throw tester.missed(check, expected, { since: request.time });
  tester.arrived(check, expected, tester.admit(response, { request }));
}
