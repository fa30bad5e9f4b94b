// The SS's responses to a REGISTER that a step has taken.
import type { ChallengeKind } from '../../auth/authentication-centre.js';
import { hasAgreement } from '../../bench/bench.js';
import { satisfies } from '../../conformance/finding.js';
import { PROCEDURE_CHECKS } from '../../conformance/tables/procedure.js';
import { FeatureError } from '../../errors.js';
import { cseqOf } from '../../sip/fields.js';
import { FIXED_TIMERS, RADIO_TIMERS } from '../../sip/timers.js';
import { protectedPath } from '../../sip/traffic.js';
import { grantOf, keptValuesOf } from '../contents.js';
import type { Challenge } from '../registrar/registrar.js';
import { NoCommonAlgorithm } from '../registrar/security-associations.js';
import { earlier, Tester } from './tester.js';

export async function challenge(
  tester: Tester,
  kind: ChallengeKind = 'valid',
  flaw?: Challenge['flaw'],
): Promise<void> {
  const { registrar } = tester.ss;
  const kept = keptValuesOf(tester.contentsOf('401 Unauthorized'));
  await tester.answer('REGISTER', (register) =>
    registrar.challenge(register, { kind, kept, flaw }).catch(async (error: unknown) => {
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
  const { associations, registrar, settings } = tester.ss;
  if (settings.security === 'ims-aka' && !hasAgreement(settings)) return acceptRegister(tester);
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

/**
 * A UE that sends on new security associations, but cannot receive on them, shows it only by repeating its REGISTER.
 * So a scenario that ends with that 200 OK over UDP stays for the first copy.
 */
export async function listenForCopy(tester: Tester): Promise<void> {
  const { ss, register, lastResponse: ok, notify } = tester;
  if (!register || ok?.message.status !== 200 || cseqOf(ok.message)?.method !== 'REGISTER') return;
  const answered = tester.registerPurpose === 'answer';
  if (!answered || !ok.path.saSet || ok.path.transport !== 'UDP' || notify?.response?.path.saSet === ok.path.saSet)
    return;
  await ss.inbox.take(() => false, register.time + 1.25 * RADIO_TIMERS.t1);
  const copy = ss.log.copiesOf(register.message).find(({ time }) => time - ok.time > 0.8 * FIXED_TIMERS.t1);
  const expected = 'no copy of the REGISTER after its 200 OK';
  const actual =
    copy &&
    `a copy after ${((copy.time - ok.time) / 1000).toFixed(3)} s: the 200 OK was lost, or the UE cannot receive on SA set ${ok.path.saSet.number}`;
  tester.record(PROCEDURE_CHECKS.receivesOnNew, satisfies(expected, actual ?? expected, !copy), { purpose: 'answer' });
}
