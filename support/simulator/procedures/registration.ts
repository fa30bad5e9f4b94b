// The UE's REGISTER requests that are due at once.
import type { TestEvent } from '../../conformance/check-log.js';
import type { CheckInfo } from '../../conformance/check.js';
import { contentTable } from '../../conformance/tables/index.js';
import { PROCEDURE_CHECKS } from '../../conformance/tables/procedure.js';
import { COPIES_LOST_BY_CHANCE } from '../../conformance/timing.js';
import { identityOf, removes } from '../../registration/bindings.js';
import type { RegisterPurpose } from '../../registration/history.js';
import { belongs } from '../../registration/kinds.js';
import { digestOf, optionTags } from '../../sip/fields.js';
import type { Traffic } from '../../sip/traffic.js';
import { sameUri } from '../../sip/uri.js';
import type { Challenge } from '../registrar/registrar.js';
import type { Simulator } from '../simulator.js';
import { OP_HINT, stateAbsence, wasHindered } from '../traffic/absence.js';
import { judgeMistaken, nextRegister } from './awaiting.js';
import { judgeRenewal } from './renewal.js';
import type { Tester } from './tester.js';
import { earlier, Halt } from './tester.js';

/** A card may ask once because the SS is behind, and once more if it keeps several counters. */
const MAX_RESYNCHRONISATIONS = 2;

/** A person or a boot takes real time, however fast the SS's clock runs. */
export function startupDeadline({ settings, waiter }: Simulator): number {
  const { startup, scale } = settings.bench.timing;
  return waiter.clock.now() + startup * 1000 * scale;
}

/** Once a registration has ended, the next may be for any identity and contact. */
function begins(ss: Simulator, request: Traffic): boolean {
  const kinds = ss.kindsOf(request);
  const anew = kinds[0] !== 'query' && !request.path.saSet && !ss.registration.registered;
  return kinds[0] === 'initial' || (anew && kinds.includes('initial'));
}

/** The next first REGISTER, whose address is from then on the UE's. */
export async function nextInitial({ ss, ue }: Tester, deadline: number): Promise<Traffic | undefined> {
  const register = await ss.inbox.take(
    (request) => begins(ss, request) && ss.ue.mayBegin(request),
    deadline,
    'a first REGISTER',
  );
  if (!register) return undefined;
  ss.ue.adopt(register.path.remote.address);
  ue.found(register.path.remote.address);
  return register;
}

export const requiresAgreement = ({ message }: Traffic): boolean =>
  optionTags(message, 'Require').includes('sec-agree');
export const BAD_EXTENSION = { status: 420, headers: [['Unsupported', 'sec-agree']] } as const;

export async function takeInitial(tester: Tester, deadline: number): Promise<TestEvent | undefined> {
  const { ss } = tester;
  const { security, bench } = ss.settings;
  for (;;) {
    const register = await nextInitial(tester, deadline);
    if (!register) return undefined;
    if (security !== 'giba' || !requiresAgreement(register) || !bench.ue.security.includes('ims-aka')) {
      return tester.admit(register, { purpose: 'initial' });
    }
    // A UE that has both tries IMS security first, and falls back when it is refused.
    await ss.waiter.for(ss.transmitter.reply(register, BAD_EXTENSION));
  }
}

export function noUeRegistered({ ss, ue }: Tester): Error {
  const { ss: own, timing } = ss.settings.bench;
  return new Error(
    `No UE registered at ${own.address} port ${own.port} within timing.startup (${timing.startup} s). ` +
      `${stateAbsence(ss, 'REGISTER', 0).replace(/ within \d+ s/, '')} ${ue.outputOf?.('start') ?? ''}`.trim(),
  );
}

export async function awaitFirstRegister(tester: Tester): Promise<void> {
  await tester.switchOn();
  if (!(await takeInitial(tester, startupDeadline(tester.ss)))) throw noUeRegistered(tester);
}

/** Without `seconds`, it is due at once. */
export async function awaitNewRegistration(tester: Tester, seconds?: number): Promise<void> {
  const since = earlier(tester.notify, 'a NOTIFY').request.time;
  const deadline = seconds === undefined ? tester.ss.now() + tester.ss.patience : since + seconds * 1000;
  const testEvent = await takeInitial(tester, deadline);
  const expected = 'a first REGISTER';
  if (!testEvent) judgeMistaken(tester, 'initial', since);
  if (!testEvent) throw tester.missed(PROCEDURE_CHECKS.initialArrives, expected, { since, purpose: 'initial' });
  tester.arrived(PROCEDURE_CHECKS.initialArrives, expected, testEvent);
}

async function takeFollowUp(
  tester: Tester,
  status: number,
  check: CheckInfo,
  purpose: RegisterPurpose,
): Promise<Traffic> {
  const { ss, lastResponse } = tester;
  const since = earlier(lastResponse?.message.status === status ? lastResponse : undefined, `a ${status}`).time;
  const expected = 'another REGISTER';
  // Each of these follows the response, rightly or not, and the checks say which.
  const kinds: RegisterPurpose[] = ['initial', 'answer', 'refusal', 'refresh', purpose];
  const next = (deadline: number): Promise<Traffic | undefined> => nextRegister(ss, kinds, deadline);
  let register = await next(tester.deadlineAfter(since));
  // What the path has lost may have used up a shortened registration.
  if (
    !register &&
    ss.now() < since + ss.patience &&
    tester.register &&
    ss.log.copiesOf(tester.register.message).length > 0
  ) {
    ss.note(
      `The UE repeated its REGISTER, so in step ${tester.place.step} the SS waited beyond the end of the registration.`,
    );
    register = await next(since + ss.patience);
  }
  // If the path has lost the response by chance, the UE's time runs from the copy that reached it.
  const resent = lastResponse ? ss.log.copiesOf(lastResponse.message) : [];
  const lastCopy = resent.length <= COPIES_LOST_BY_CHANCE ? resent.at(-1) : undefined;
  if (lastCopy) register ??= await next(lastCopy.time + ss.patience);
  if (!register) {
    judgeMistaken(tester, purpose, since);
    throw tester.missed(check, expected, { since, purpose });
  }
  const foreign = !belongs(ss.transmitter.observe(register), ss.registration.history);
  const afresh = foreign && purpose !== 'initial' && ss.kindsOf(register).every((kind) => kind === 'initial');
  // A UE whose answer has not got through may give up and start again. What stopped it is then the fault to name.
  if (afresh || (foreign && wasHindered(ss, since))) {
    throw tester.missed(check, afresh ? `a REGISTER that follows up the ${status}` : expected, { since, purpose });
  }
  return register;
}

export async function awaitRetry(tester: Tester): Promise<void> {
  const purpose = tester.ss.registration.registered ? 'refresh' : 'initial';
  const register = await takeFollowUp(tester, 423, PROCEDURE_CHECKS.retryArrives, purpose);
  tester.arrived(PROCEDURE_CHECKS.retryArrives, 'another REGISTER', tester.admit(register, { purpose }));
}

/** Returns the challenge that a right AUTS answers. */
function takeAuts({ ss, place }: Tester, register: Traffic): Challenge | undefined {
  const auts = digestOf(register.message)?.get('auts');
  const { sqn, challenge } = (auts !== undefined && ss.registrar.resynchronise(auts)) || {};
  if (sqn)
    ss.note(
      `In step ${place.step} the card asked for resynchronisation, and the SS went on from the card's SQN, ${sqn.toString('hex')}.`,
    );
  return challenge;
}

export async function awaitRefusal(tester: Tester): Promise<void> {
  const register = await takeFollowUp(tester, 401, PROCEDURE_CHECKS.answerArrives, 'refusal');
  tester.arrived(PROCEDURE_CHECKS.answerArrives, 'another REGISTER', tester.admit(register, { purpose: 'refusal' }));
  takeAuts(tester, register);
}

/** A card whose SQN is ahead of the SS's has no fault. Before the first authentication, the exchange is not judged. */
async function resynchronise(tester: Tester, register: Traffic): Promise<boolean> {
  const { registrar, registration } = tester.ss;
  const challenge = takeAuts(tester, register);
  if (!challenge) return false;
  if (registration.history.authenticated) tester.admit(register, { purpose: 'refusal' });
  else tester.take(register, 'refusal');
  await tester.answer('REGISTER', (request) => registrar.challenge(request, challenge));
  return true;
}

/** Before any authentication has succeeded, the key in the bench file is as likely to be wrong as the UE. */
async function stopAtForeignKey(tester: Tester, register: Traffic): Promise<void> {
  const { registrar, registration, transmitter, settings } = tester.ss;
  const digest = digestOf(register.message);
  if (settings.security !== 'ims-aka' || registrar.binding || register.path.saSet) return;
  if (digest?.get('response') !== '' && !digest?.has('auts')) return;
  if (!belongs(transmitter.observe(register), registration.history)) return;
  tester.take(register, 'refusal');
  await tester.answer('REGISTER', (request) => registrar.refuse(request, 403));
  // With another key, the UE could not tell what was wrong with the earlier challenges either.
  tester.checkLog.withdraw(({ subject }) => subject.purpose === 'refusal');
  const report = digest.has('auts')
    ? 'an AUTS that does not resynchronise'
    : 'an empty response, as after a MAC failure';
  throw new Error(`The UE refused a valid challenge with ${report}: ${OP_HINT}.`);
}

export async function awaitAnswer(tester: Tester): Promise<void> {
  const { ss, checkLog, place } = tester;
  // The answer to the challenge of a de-registration is a de-registration again.
  const purpose = tester.registerPurpose === 'deregistration' ? 'deregistration' : 'answer';
  const take = (): Promise<Traffic> => takeFollowUp(tester, 401, PROCEDURE_CHECKS.answerArrives, purpose);
  let register = await take();
  for (let round = 0; round < MAX_RESYNCHRONISATIONS && (await resynchronise(tester, register)); round++) {
    register = await take();
  }
  await stopAtForeignKey(tester, register);
  const testEvent = tester.admit(register, { purpose });
  tester.arrived(PROCEDURE_CHECKS.answerArrives, 'another REGISTER', testEvent);
  if (purpose === 'answer') judgeRenewal(tester, testEvent);
  if (!place.preamble) return;

  // A test body goes on to list all faults. But no test starts from a registration that a network would refuse.
  const proofs = contentTable(ss.settings.profile, 'REGISTER').filter(({ id }) =>
    /authorization\.(present|response)$/.test(id),
  );
  const before = checkLog.records.length;
  checkLog.judge(testEvent, proofs, place.stepIndex);
  if (checkLog.records.slice(before).every(({ result }) => result !== 'inconclusive')) return;
  await tester.answer('REGISTER', (request) => ss.registrar.refuse(request, 403));
  throw new Halt('The SS refused the credentials of the UE.');
}

/** Also one that names the binding, but has a wrong Call-ID and no protection: the checks say so. */
export function endsRegistration(ss: Simulator, request: Traffic): boolean {
  const [{ message }, { binding }] = [request, ss.registration];
  const [kind] = ss.kindsOf(request);
  const namesBinding =
    binding !== undefined && sameUri(identityOf(message), binding.identity) && removes(message, binding);
  return kind === 'deregistration' || (kind === 'removal' && namesBinding);
}

export async function awaitDeregistration(tester: Tester): Promise<void> {
  const { ss } = tester;
  const since = ss.now();
  const register = await ss.inbox.take(
    (request) => endsRegistration(ss, request) && ss.ue.senderOf(request) === 'ue',
    startupDeadline(ss),
  );
  const [check, expected, purpose] = [
    PROCEDURE_CHECKS.deregistrationArrives,
    'a REGISTER with expiry 0',
    'deregistration',
  ] as const;
  if (register) {
    tester.arrived(check, expected, tester.admit(register, { purpose }));
    return;
  }
  judgeMistaken(tester, purpose, since);
  if (!tester.ue.deregistersByHand) throw tester.missed(check, expected, { since, purpose });
  throw new Error(`The operator was asked to de-register the UE. ${stateAbsence(ss, 'de-registration', since)}`);
}
