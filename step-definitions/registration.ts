import type { ChallengeKind } from '../support/auth/authentication-centre.js';
import type { Security } from '../support/bench/bench.js';
import { PROCEDURE_CHECKS as CHECKS } from '../support/conformance/tables/procedure.js';
import { when } from '../support/runner/phrases.js';
import { awaitRefresh, awaitShortenedRefresh } from '../support/simulator/procedures/refresh.js';
import * as registration from '../support/simulator/procedures/registration.js';

const WINDOW = 'It is on time within 10 %. Later is FAIL; earlier shows nothing about its timer, and is INCONC.';

when(
  'the UE is switched on and sends its first REGISTER',
  { meaning: 'The bench or the operator switches the UE on. If no REGISTER comes, the result is INCONC.' },
  registration.awaitFirstRegister,
);

when(
  'the UE starts a new registration within {number} seconds',
  { meaning: 'The SS waits this long after its NOTIFY for a first REGISTER.', checks: [CHECKS.initialArrives] },
  registration.awaitNewRegistration,
);

when(
  'the UE sends a REGISTER {number} seconds after the last 200 OK for REGISTER',
  { meaning: `The SS waits for a refresh. ${WINDOW}`, checks: [CHECKS.refreshNotLate, CHECKS.refreshNotEarly] },
  awaitRefresh,
);

when(
  'the UE sends a REGISTER {number} seconds before the new expiration time',
  {
    meaning: `The SS waits for a refresh, timed from the NOTIFY that shortened the registration. ${WINDOW}`,
    checks: [CHECKS.shortenedNotLate, CHECKS.shortenedNotEarly],
  },
  (trial, seconds: number) => awaitShortenedRefresh(trial, seconds, 'both'),
);

when(
  'the UE sends a REGISTER no later than {number} seconds before the new expiration time',
  {
    meaning: 'The SS waits for a refresh, timed from the NOTIFY. It may be 10 % late, and early by any time.',
    checks: [CHECKS.shortenedNotLate],
  },
  (trial, seconds: number) => awaitShortenedRefresh(trial, seconds, 'upper'),
);

when(
  'the UE sends another REGISTER, with its credentials',
  {
    meaning: 'The SS waits for the answer to its challenge. If the card first asks to resynchronise, the SS obliges.',
    checks: [CHECKS.answerArrives],
  },
  registration.awaitAnswer,
);

when(
  'the UE sends another REGISTER, refusing the challenge',
  { meaning: 'The SS waits for the REGISTER that reports an invalid challenge.', checks: [CHECKS.answerArrives] },
  registration.awaitRefusal,
);

when(
  'the UE sends another REGISTER, asking for more time',
  { meaning: 'The SS waits for the REGISTER that follows its 423.', checks: [CHECKS.retryArrives] },
  registration.awaitRetry,
);

when(
  'the user makes the UE de-register',
  { meaning: "The bench file's deregister command runs, or the operator is asked." },
  (trial) => trial.ue.deregister(),
);

when(
  'the UE sends a REGISTER that asks for 0 seconds',
  { meaning: 'The SS waits for a de-registration.', checks: [CHECKS.deregistrationArrives] },
  registration.awaitDeregistration,
);

const CHALLENGES: readonly (readonly [words: string, meaning: string, Security, ChallengeKind])[] = [
  ['a new AKAv1-MD5 challenge', 'with a fresh RAND and AUTN, and offers new security associations', 'ims-aka', 'valid'],
  ['a new Digest-MD5 challenge', 'with a fresh nonce', 'sip-digest', 'valid'],
  ['a challenge whose MAC is wrong', 'with an AUTN that the card must find false', 'ims-aka', 'bad-mac'],
  [
    'a challenge whose SQN is out of range',
    'with SQN 0 and the AMF that makes a test card resynchronise',
    'ims-aka',
    'bad-sqn',
  ],
  ['a challenge whose RES has a zero byte', 'with a valid RAND, chosen for such a RES', 'ims-aka', 'zero-byte-res'],
];

for (const [words, meaning, security, kind] of CHALLENGES) {
  when(
    `the SS answers with 401 Unauthorized and ${words}`,
    { meaning: `The SS challenges the REGISTER ${meaning}.` },
    (trial) => {
      if (trial.ss.settings.security !== security) throw new Error(`This scenario's security cannot have ${words}.`);
      return registration.challenge(trial, kind);
    },
  );
}

when(
  'the SS answers the REGISTER with 200 OK',
  { meaning: 'The SS grants 600000 seconds, or after a 423 its Min-Expires. A de-registration is confirmed.' },
  (trial) => registration.acceptRegister(trial),
);

when(
  'the SS answers the REGISTER with 200 OK, granting {number} seconds( and listing the associated identities)',
  { meaning: 'The SS accepts the registration for this time, and lists the associated identities.' },
  (trial, seconds: number) => registration.acceptRegister(trial, seconds),
);

when(
  'the SS answers with 200 OK over the new security associations',
  { meaning: 'The SS grants 600000 seconds, and the temporary security associations become the established ones.' },
  registration.acceptOverNewSas,
);

when(
  'the SS answers with 423 Interval Too Brief and a Min-Expires of {number} seconds',
  { meaning: 'The SS refuses the REGISTER, and names the least time that it accepts.' },
  registration.demandLongerExpiry,
);
