// The UE's REGISTER requests that are due at once, and the SS's answers to them.
import type { ChallengeKind } from '../../auth/authentication-centre.js';
import type { TestEvent } from '../../conformance/check-log.js';
import type { CheckInfo } from '../../conformance/check.js';
import { contentTable } from '../../conformance/tables/index.js';
import { PROCEDURE_CHECKS } from '../../conformance/tables/procedure.js';
import { FeatureError } from '../../errors.js';
import type { RegisterPurpose } from '../../registration/history.js';
import { digestOf, isDeregistration, optionTags } from '../../sip/fields.js';
import type { Traffic } from '../../sip/traffic.js';
import { protectedPath } from '../../sip/traffic.js';
import { isOfThisRegistration } from '../background.js';
import { grantOf, keptValuesOf } from '../contents.js';
import { NoCommonAlgorithm } from '../registrar/security-associations.js';
import { isRegistration } from '../requests.js';
import type { Simulator } from '../simulator.js';
import { OP_HINT, stateAbsence } from '../traffic/absence.js';
import type { Tester } from './tester.js';
import { earlier, Halt } from './tester.js';

/** A card may ask once because the SS is behind, and once more if it keeps several counters. */
const MAX_RESYNCHRONISATIONS = 2;

/** From the address at which the UE is known. */
export function nextRegistration(ss: Simulator, deadline: number): Promise<Traffic | undefined> {
  return ss.inbox.take((request) => isRegistration(request.message) && ss.ue.senderOf(request) === 'ue', deadline);
}

/** A person or a boot takes real time, however fast the SS's clock runs. */
function startupDeadline({ settings, waiter }: Simulator): number {
  const { startup, scale } = settings.bench.timing;
  return waiter.clock.now() + startup * 1000 * scale;
}

async function takeInitial(tester: Tester, deadline: number): Promise<TestEvent | undefined> {
  const { ss } = tester;
  const { security, bench } = ss.settings;
  for (;;) {
    const register = await ss.inbox.take(
      (request) => isRegistration(request.message) && ss.ue.mayBegin(request),
      deadline,
    );
    if (!register) return undefined;
    ss.ue.adopt(register.path.remote.address);
    tester.ue.found(register.path.remote.address);
    const asksForAgreement = optionTags(register.message, 'Require').includes('sec-agree');
    if (security !== 'giba' || !asksForAgreement || !bench.ue.security.includes('ims-aka')) {
      return tester.admit(register, { purpose: 'initial' });
    }
    // A UE that has both tries IMS security first, and falls back when it is refused.
    await ss.waiter.for(ss.transmitter.reply(register, { status: 420, headers: [['Unsupported', 'sec-agree']] }));
  }
}

export async function awaitFirstRegister(tester: Tester): Promise<void> {
  const { ss } = tester;
  if (tester.pending.switchedOn) throw new FeatureError('An earlier step has switched the UE on already.');
  tester.pending.switchedOn = true;
  await ss.waiter.for(tester.ue.switchOn());
  if (await takeInitial(tester, startupDeadline(ss))) return;
  const { ss: own, timing } = ss.settings.bench;
  throw new Error(
    `No UE registered at ${own.address} port ${own.port} within timing.startup (${timing.startup} s). ` +
      stateAbsence(ss, 'REGISTER', 0).replace(/ within \d+ s/, ''),
  );
}

export async function awaitNewRegistration(tester: Tester, seconds: number): Promise<void> {
  const since = earlier(tester.pending.notify, 'a NOTIFY').request.time;
  const testEvent = await takeInitial(tester, since + seconds * 1000);
  const expected = 'a first REGISTER';
  if (!testEvent) throw tester.missed(PROCEDURE_CHECKS.initialArrives, expected, { since, purpose: 'initial' });
  tester.arrived(PROCEDURE_CHECKS.initialArrives, expected, testEvent);
}

async function takeFollowUp(
  tester: Tester,
  status: number,
  check: CheckInfo,
  purpose: RegisterPurpose,
): Promise<Traffic> {
  const { ss, pending } = tester;
  const since = earlier(pending.response?.message.status === status ? pending.response : undefined, `a ${status}`).time;
  const register = await nextRegistration(ss, tester.deadlineAfter(since));
  // A UE whose answer IPsec has refused may give up and start again. What was refused is then the fault to name.
  const gaveUp = register && !isOfThisRegistration(ss, register) && ss.unreadable.since(since).length > 0;
  if (register && !gaveUp) return register;
  throw tester.missed(check, 'another REGISTER', { since, purpose });
}

export async function awaitRetry(tester: Tester): Promise<void> {
  const purpose = tester.ss.registrar.registered ? 'refresh' : 'initial';
  const register = await takeFollowUp(tester, 423, PROCEDURE_CHECKS.retryArrives, purpose);
  tester.arrived(PROCEDURE_CHECKS.retryArrives, 'another REGISTER', tester.admit(register, { purpose }));
}

export async function awaitRefusal(tester: Tester): Promise<void> {
  const register = await takeFollowUp(tester, 401, PROCEDURE_CHECKS.answerArrives, 'refusal');
  tester.arrived(PROCEDURE_CHECKS.answerArrives, 'another REGISTER', tester.admit(register, { purpose: 'refusal' }));
}

/** A card whose SQN is ahead of the SS's has no fault. Before the first authentication, the exchange is not judged. */
async function resynchronise(tester: Tester, register: Traffic): Promise<boolean> {
  const { registrar, log, note } = tester.ss;
  const auts = digestOf(register.message)?.get('auts');
  const challenge = auts === undefined ? undefined : registrar.resynchronise(auts);
  if (!challenge) return false;
  note(`In step ${tester.place.step} the card asked for resynchronisation, and the SS went on from the card's SQN.`);
  if (registrar.history.authenticated) tester.admit(register, { purpose: 'refusal' });
  else {
    log.claim(register, tester.place);
    registrar.receive(register, 'refusal');
    tester.pending.request = register;
  }
  await tester.answer('REGISTER', (request) => registrar.challenge(request, challenge));
  return true;
}

/** Before any authentication has succeeded, the key in the bench file is as likely to be wrong as the UE. */
async function stopAtForeignKey(tester: Tester, register: Traffic): Promise<void> {
  const { registrar, settings, log } = tester.ss;
  const digest = digestOf(register.message);
  if (settings.security !== 'ims-aka' || registrar.binding || register.path.saSet) return;
  if (digest?.get('response') !== '' && !digest?.has('auts')) return;
  if (!isOfThisRegistration(tester.ss, register)) return;
  log.claim(register, tester.place);
  tester.pending.request = register;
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
  const take = (): Promise<Traffic> => takeFollowUp(tester, 401, PROCEDURE_CHECKS.answerArrives, 'answer');
  let register = await take();
  for (let round = 0; round < MAX_RESYNCHRONISATIONS && (await resynchronise(tester, register)); round++) {
    register = await take();
  }
  await stopAtForeignKey(tester, register);
  const testEvent = tester.admit(register, { purpose: 'answer' });
  tester.arrived(PROCEDURE_CHECKS.answerArrives, 'another REGISTER', testEvent);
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

export async function awaitDeregistration(tester: Tester): Promise<void> {
  const { ss } = tester;
  const since = ss.now();
  const register = await ss.inbox.take(
    (request) =>
      request.message.method === 'REGISTER' && isDeregistration(request.message) && ss.ue.senderOf(request) === 'ue',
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
  if (!tester.ue.deregistersByHand) throw tester.missed(check, expected, { since, purpose });
  throw new Error(`The operator was asked to de-register the UE. ${stateAbsence(ss, 'de-registration', since)}`);
}

export async function challenge(tester: Tester, kind: ChallengeKind = 'valid'): Promise<void> {
  const { registrar } = tester.ss;
  const kept = keptValuesOf(tester.contentsOf('401 Unauthorized'));
  await tester.answer('REGISTER', (register) =>
    registrar.challenge(register, { kind, kept }).catch(async (error: unknown) => {
      if (error instanceof NoCommonAlgorithm) await registrar.demandAgreement(register);
      throw error;
    }),
  );
}

export async function acceptRegister(tester: Tester, seconds?: number): Promise<void> {
  await tester.answer('REGISTER', (register) => {
    const grant = grantOf(tester.contentsOf('200 OK'), register.message);
    if ((seconds ?? grant.seconds) !== (grant.seconds ?? seconds))
      throw new FeatureError('The step and the table of its 200 OK give different times.');
    return tester.ss.registrar.accept(register, { ...grant, seconds: seconds ?? grant.seconds });
  });
}

/** Even if the REGISTER came another way, which a check reports. */
export async function acceptOverNewSas(tester: Tester): Promise<void> {
  const { associations, registrar } = tester.ss;
  const saSet = earlier(associations.temporary, 'a challenge under IMS security');
  const contents = tester.contentsOf('200 OK');
  await tester.answer('REGISTER', (register) =>
    registrar.accept(
      register,
      grantOf(contents, register.message),
      register.path.saSet === saSet ? undefined : protectedPath(saSet, 'UDP'),
    ),
  );
}

export async function demandLongerExpiry(tester: Tester, seconds: number): Promise<void> {
  await tester.answer('REGISTER', (register) =>
    tester.ss.registrar.refuse(register, 423, [['Min-Expires', String(seconds)]]),
  );
}
