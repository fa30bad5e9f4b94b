// The UE's REGISTER requests that are due at once, and the SS's answers to them.
import type { ChallengeKind } from '../../auth/authentication-centre.js';
import type { CheckInfo } from '../../conformance/check.js';
import type { Exhibit } from '../../conformance/ledger.js';
import type { RegisterPurpose } from '../../conformance/requirement.js';
import { contentTable } from '../../conformance/tables/index.js';
import { PROCEDURE_CHECKS } from '../../conformance/tables/procedure.js';
import { FeatureError } from '../../errors.js';
import { digestOf, isDeregistration, optionTags } from '../../sip/fields.js';
import { protectedPath } from '../../sip/traffic.js';
import type { Traffic } from '../../sip/traffic.js';
import { OP_HINT, stateAbsence } from '../absence.js';
import { isOfThisRegistration } from '../background.js';
import { grantOf, keptValuesOf } from '../contents.js';
import { isRegistration } from '../requests.js';
import { NoCommonAlgorithm } from '../security-associations.js';
import type { Simulator } from '../simulator.js';
import { earlier, Halt } from './trial.js';
import type { Trial } from './trial.js';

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

async function takeInitial(trial: Trial, deadline: number): Promise<Exhibit | undefined> {
  const { ss } = trial;
  const { security, bench } = ss.settings;
  for (;;) {
    const register = await ss.inbox.take(
      (request) => isRegistration(request.message) && ss.ue.mayBegin(request),
      deadline,
    );
    if (!register) return undefined;
    ss.ue.adopt(register.path.remote.address);
    trial.ue.found(register.path.remote.address);
    const asksForAgreement = optionTags(register.message, 'Require').includes('sec-agree');
    if (security !== 'giba' || !asksForAgreement || !bench.ue.security.includes('ims-aka')) {
      return trial.admit(register, { purpose: 'initial' });
    }
    // A UE that has both tries IMS security first, and falls back when it is refused.
    await ss.waiter.for(ss.transmitter.reply(register, { status: 420, headers: [['Unsupported', 'sec-agree']] }));
  }
}

export async function awaitFirstRegister(trial: Trial): Promise<void> {
  const { ss } = trial;
  if (trial.pending.switchedOn) throw new FeatureError('An earlier step has switched the UE on already.');
  trial.pending.switchedOn = true;
  await ss.waiter.for(trial.ue.switchOn());
  if (await takeInitial(trial, startupDeadline(ss))) return;
  const { ss: own, timing } = ss.settings.bench;
  throw new Error(
    `No UE registered at ${own.address} port ${own.port} within timing.startup (${timing.startup} s). ` +
      stateAbsence(ss, 'REGISTER', 0).replace(/ within \d+ s/, ''),
  );
}

export async function awaitNewRegistration(trial: Trial, seconds: number): Promise<void> {
  const since = earlier(trial.pending.notify, 'a NOTIFY').request.time;
  const exhibit = await takeInitial(trial, since + seconds * 1000);
  const expected = 'a first REGISTER';
  if (!exhibit) throw trial.missed(PROCEDURE_CHECKS.initialArrives, expected, { since, purpose: 'initial' });
  trial.arrived(PROCEDURE_CHECKS.initialArrives, expected, exhibit);
}

async function takeFollowUp(
  trial: Trial,
  status: number,
  check: CheckInfo,
  purpose: RegisterPurpose,
): Promise<Traffic> {
  const { ss, pending } = trial;
  const since = earlier(pending.response?.message.status === status ? pending.response : undefined, `a ${status}`).time;
  const register = await nextRegistration(ss, trial.deadlineAfter(since));
  // A UE whose answer IPsec has refused may give up and start again. What was refused is then the fault to name.
  const gaveUp = register && !isOfThisRegistration(ss, register) && ss.unreadable.since(since).length > 0;
  if (register && !gaveUp) return register;
  // Until a card has accepted a challenge, its silence may be the bench file's fault (TS 24.229 5.1.1.5.12).
  const unproven = purpose === 'answer' && ss.settings.security === 'ims-aka' && !ss.registrar.binding;
  // The ports inside ESP are read only after a good ICV, which proves the key.
  const keyFits = ss.unreadable.since(since).some(({ discard }) => discard?.cause === 'wrong-ports');
  const hint = unproven && !keyFits ? `${OP_HINT}; after two refused challenges, also ue.aka.sqn` : undefined;
  const doubtful = unproven && ss.unreadable.since(since).length === 0;
  throw trial.missed(check, 'another REGISTER', { since, purpose, hint, doubtful });
}

export async function awaitRetry(trial: Trial): Promise<void> {
  const purpose = trial.ss.registrar.registered ? 'refresh' : 'initial';
  const register = await takeFollowUp(trial, 423, PROCEDURE_CHECKS.retryArrives, purpose);
  trial.arrived(PROCEDURE_CHECKS.retryArrives, 'another REGISTER', trial.admit(register, { purpose }));
}

export async function awaitRefusal(trial: Trial): Promise<void> {
  const register = await takeFollowUp(trial, 401, PROCEDURE_CHECKS.answerArrives, 'refusal');
  trial.arrived(PROCEDURE_CHECKS.answerArrives, 'another REGISTER', trial.admit(register, { purpose: 'refusal' }));
}

/** A card whose SQN is ahead of the SS's has no fault. Before the first authentication, the exchange is not judged. */
async function resynchronise(trial: Trial, register: Traffic): Promise<boolean> {
  const { registrar, log, note } = trial.ss;
  const auts = digestOf(register.message)?.get('auts');
  const challenge = auts === undefined ? undefined : registrar.resynchronise(auts);
  if (!challenge) return false;
  note(`In step ${trial.place.step} the card asked for resynchronisation, and the SS went on from the card's SQN.`);
  if (registrar.history.authenticated) trial.admit(register, { purpose: 'refusal' });
  else {
    log.claim(register, trial.place);
    registrar.receive(register, 'refusal');
    trial.pending.request = register;
  }
  await trial.answer('REGISTER', (request) => registrar.challenge(request, challenge));
  return true;
}

/** Before any authentication has succeeded, the key in the bench file is as likely to be wrong as the UE. */
async function stopAtForeignKey(trial: Trial, register: Traffic): Promise<void> {
  const { registrar, settings, log } = trial.ss;
  const digest = digestOf(register.message);
  if (settings.security !== 'ims-aka' || registrar.binding || register.path.saSet) return;
  if (digest?.get('response') !== '' && !digest?.has('auts')) return;
  if (!isOfThisRegistration(trial.ss, register)) return;
  log.claim(register, trial.place);
  trial.pending.request = register;
  await trial.answer('REGISTER', (request) => registrar.refuse(request, 403));
  // With another key, the UE could not tell what was wrong with the earlier challenges either.
  trial.ledger.withdraw(({ subject }) => subject.purpose === 'refusal');
  const report = digest.has('auts')
    ? 'an AUTS that does not resynchronise'
    : 'an empty response, as after a MAC failure';
  throw new Error(`The UE refused a valid challenge with ${report}: ${OP_HINT}.`);
}

export async function awaitAnswer(trial: Trial): Promise<void> {
  const { ss, ledger, place } = trial;
  const take = (): Promise<Traffic> => takeFollowUp(trial, 401, PROCEDURE_CHECKS.answerArrives, 'answer');
  let register = await take();
  for (let round = 0; round < MAX_RESYNCHRONISATIONS && (await resynchronise(trial, register)); round++) {
    register = await take();
  }
  await stopAtForeignKey(trial, register);
  const exhibit = trial.admit(register, { purpose: 'answer' });
  trial.arrived(PROCEDURE_CHECKS.answerArrives, 'another REGISTER', exhibit);
  if (!place.preamble) return;

  // A test body goes on to list all faults. But no test starts from a registration that a network would refuse.
  const proofs = contentTable(ss.settings.profile, 'REGISTER').filter(({ id }) =>
    /authorization\.(present|response)$/.test(id),
  );
  const before = ledger.records.length;
  ledger.judge(exhibit, proofs, place.stepIndex);
  if (ledger.records.slice(before).every(({ result }) => result !== 'inconclusive')) return;
  await trial.answer('REGISTER', (request) => ss.registrar.refuse(request, 403));
  throw new Halt('The SS refused the credentials of the UE.');
}

export async function awaitDeregistration(trial: Trial): Promise<void> {
  const { ss } = trial;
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
    trial.arrived(check, expected, trial.admit(register, { purpose }));
    return;
  }
  if (!trial.ue.deregistersByHand) throw trial.missed(check, expected, { since, purpose });
  throw new Error(`The operator was asked to de-register the UE. ${stateAbsence(ss, 'de-registration', since)}`);
}

export async function challenge(trial: Trial, kind: ChallengeKind = 'valid'): Promise<void> {
  const { registrar } = trial.ss;
  const kept = keptValuesOf(trial.contentsOf('401 Unauthorized'));
  await trial.answer('REGISTER', (register) =>
    registrar.challenge(register, { kind, kept }).catch(async (error: unknown) => {
      if (error instanceof NoCommonAlgorithm) await registrar.demandAgreement(register);
      throw error;
    }),
  );
}

export async function acceptRegister(trial: Trial, seconds?: number): Promise<void> {
  const grant = { ...grantOf(trial.contentsOf('200 OK')), seconds };
  await trial.answer('REGISTER', (register) => trial.ss.registrar.accept(register, grant));
}

/** Even if the REGISTER came another way, which a check reports. */
export async function acceptOverNewSas(trial: Trial): Promise<void> {
  const { associations, registrar } = trial.ss;
  const saSet = earlier(associations.temporary, 'a challenge under IMS security');
  const grant = grantOf(trial.contentsOf('200 OK'));
  await trial.answer('REGISTER', (register) =>
    registrar.accept(register, grant, register.path.saSet === saSet ? undefined : protectedPath(saSet, 'UDP')),
  );
}

export async function demandLongerExpiry(trial: Trial, seconds: number): Promise<void> {
  await trial.answer('REGISTER', (register) =>
    trial.ss.registrar.refuse(register, 423, [['Min-Expires', String(seconds)]]),
  );
}
