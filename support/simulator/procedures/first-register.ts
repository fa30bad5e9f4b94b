// A first REGISTER that meets 420, a false 200 OK, or no response.
import { satisfies } from '../../conformance/finding.js';
import { INITIAL_CHECKS } from '../../conformance/tables/initial-registration.js';
import { NotApplicable } from '../../errors.js';
import { header } from '../../sip/message.js';
import { describeWayIn, explainAbsence } from '../traffic/absence.js';
import { nextRegister } from './awaiting.js';
import { BAD_EXTENSION, nextInitial, noUeRegistered, requiresAgreement, startupDeadline } from './registration.js';
import { listen } from './silence.js';
import { startsSubscription } from './subscription.js';
import type { Tester } from './tester.js';
import { earlier, Halt } from './tester.js';

const secondsSince = (since: number, time: number): string => ((time - since) / 1000).toFixed(3);

/** The SS judges by GIBA, so it cannot judge this REGISTER. */
export async function awaitRequestForAgreement(tester: Tester): Promise<void> {
  await tester.switchOn();
  const register = await nextInitial(tester, startupDeadline(tester.ss));
  if (!register) throw noUeRegistered(tester);
  tester.take(register, 'initial');
  if (!requiresAgreement(register))
    throw new NotApplicable('The UE did not ask for a security agreement, so it has nothing to fall back from.');
}

export async function refuseAgreement(tester: Tester): Promise<void> {
  const { status, headers } = BAD_EXTENSION;
  await tester.answer('REGISTER', (register) => tester.ss.registrar.refuse(register, status, headers));
}

export async function awaitFallBack(tester: Tester, seconds: number): Promise<void> {
  const { ss, lastResponse } = tester;
  const since = earlier(lastResponse?.message.status === 420 ? lastResponse : undefined, 'a 420').time;
  const [check, expected, purpose] = [INITIAL_CHECKS.fallsBack, 'a REGISTER under GIBA', 'initial'] as const;
  let register = await nextInitial(tester, since + seconds * 1000);
  while (register && requiresAgreement(register)) {
    await ss.waiter.for(ss.transmitter.reply(register, BAD_EXTENSION));
    register = await nextInitial(tester, since + seconds * 1000);
  }
  if (register && header(register.message, 'Authorization') === undefined) {
    tester.arrived(check, expected, tester.admit(register, { purpose }));
    return;
  }
  const actual = register ? 'a REGISTER with Authorization' : explainAbsence(ss, since).actual;
  const messageId = register && ss.log.claim(register, tester.place);
  tester.record(check, satisfies(expected, actual, false), { purpose, messageId });
  throw new Halt('The UE did not fall back to GIBA, so the SS has no REGISTER to judge.');
}

export async function acceptWithWrongProof(tester: Tester): Promise<void> {
  const { registrar, registration } = tester.ss;
  tester.demandSecurity('sip-digest', 'an rspauth');
  await tester.answer('REGISTER', (register) => registrar.accept(register, { wrongProof: true }));
  // The home network has granted nothing. Otherwise the SS would take a new attempt for a refresh, and accept it.
  registration.forget();
  if (header(earlier(tester.lastResponse, 'a 200 OK').message, 'Authentication-Info') === undefined)
    throw new Error('The credentials of the UE are not valid, so the SS has sent no rspauth.');
}

export async function expectDistrust(tester: Tester, seconds: number): Promise<void> {
  const { ss, lastResponse } = tester;
  const { time, message } = earlier(lastResponse?.message.status === 200 ? lastResponse : undefined, 'a 200 OK');
  const { t4 } = ss.transmitter.stack.timers;
  await listen(tester, {
    seconds,
    check: INITIAL_CHECKS.distrusts,
    method: 'SUBSCRIBE',
    unregistered: true,
    cause: time,
    start: time,
    breaks: (request) => startsSubscription(ss, request),
    doubt: () =>
      ss.log.copiesOf(message).some((copy) => copy.time > time + 4 * t4)
        ? 'no SUBSCRIBE, but the UE kept repeating its REGISTER, so the 200 OK does not seem to have reached it'
        : undefined,
  });
}

/** The stack absorbs the retransmissions of a request that has no response yet. */
export async function withholdResponse(tester: Tester, seconds: number): Promise<void> {
  const { ss } = tester;
  const { time } = earlier(
    ss.registration.awaitsResponse ? tester.register : undefined,
    'a REGISTER without a response',
  );
  const [check, expected] = [INITIAL_CHECKS.waitsForResponse, `no other REGISTER for ${seconds} s`];
  const other = await nextRegister(ss, ['initial', 'answer', 'refusal', 'refresh'], time + seconds * 1000);
  if (!other) {
    tester.record(check, satisfies(expected, expected, true));
    return;
  }
  const actual = `a new REGISTER after ${secondsSince(time, other.time)} s, ${describeWayIn(other, ss)}`;
  tester.record(check, satisfies(expected, actual, false), { messageId: ss.log.claim(other, tester.place) });
  throw new Halt('The UE has left its first REGISTER behind.');
}
