// The SS's responses to a REGISTER.
import { When } from '@cucumber/cucumber';
import type { ChallengeKind } from '../support/auth/authentication-centre.js';
import type { NumberedStep } from '../support/runner/cucumber/phrases.js';
import { numbered } from '../support/runner/cucumber/phrases.js';
import * as responses from '../support/simulator/procedures/responses.js';

export const akaChallenge =
  (kind: ChallengeKind) =>
  ({ tester }: NumberedStep): Promise<void> => {
    tester.demandSecurity('ims-aka', 'an AKAv1-MD5 challenge');
    return responses.challenge(tester, kind);
  };

export function digestChallenge({ tester }: NumberedStep): Promise<void> {
  tester.demandSecurity('sip-digest', 'a Digest-MD5 challenge');
  return responses.challenge(tester);
}

export const accept = ({ tester }: NumberedStep): Promise<void> => responses.acceptRegister(tester);
export const grant = ({ tester }: NumberedStep, seconds: number): Promise<void> =>
  responses.acceptRegister(tester, seconds);
export const acceptOverNewSas = ({ tester }: NumberedStep): Promise<void> => responses.acceptOverNewSas(tester);
export const demandMore = ({ tester }: NumberedStep, seconds: number): Promise<void> =>
  responses.demandLongerExpiry(tester, seconds);

When(
  'step {step}: the SS responds( to the REGISTER) with a valid 401 Unauthorized that( follows the default message, and) holds a new AKAv1-MD5 challenge( and the security mechanisms that the network supports)',
  numbered(
    { meaning: 'The challenge has a fresh RAND and AUTN, and the SS offers new security associations.' },
    akaChallenge('valid'),
  ),
);

When(
  'step {step}: the SS responds( to the REGISTER) with a valid 401 Unauthorized that( follows the default message, and) holds a new Digest-MD5 challenge',
  numbered({ meaning: 'The challenge has a fresh nonce.' }, digestChallenge),
);

When(
  'step {step}: the SS responds with a 401 Unauthorized that holds an AKAv1-MD5 challenge whose MAC is wrong',
  numbered({ meaning: 'The card must find the AUTN false.' }, akaChallenge('bad-mac')),
);

When(
  'step {step}: the SS responds with a 401 Unauthorized that holds an AKAv1-MD5 challenge whose SQN is out of range(, with AMF set to AMFRESYNCH)',
  numbered(
    { meaning: 'The challenge has SQN 0, and the AMF that makes a test card resynchronise (AMFRESYNCH).' },
    akaChallenge('bad-sqn'),
  ),
);

When(
  'step {step}: the SS responds with a valid 401 Unauthorized that holds an AKAv1-MD5 challenge whose RES has a zero byte',
  numbered({ meaning: 'The SS chooses a RAND that gives such a RES.' }, akaChallenge('zero-byte-res')),
);

When(
  'step {step}: the SS responds to the REGISTER with( a valid) 200 OK( that follows the default message)',
  numbered(
    {
      meaning: 'The SS accepts the request, with the default time of 600000 seconds where it grants any.',
      advice: 'After a 423 it grants its Min-Expires.',
    },
    accept,
  ),
);

When(
  'step {step}: the SS responds to the REGISTER with a valid 200 OK that( lists the URIs in P-Associated-URI, and) gives the registration( of this public user identity) a new expiration time of {number} seconds',
  numbered({ meaning: 'The time stands in the expires parameter of Contact.' }, grant),
);

When(
  'step {step}: the SS responds with 200 OK over the new security associations',
  numbered(
    { meaning: 'The SS grants 600000 seconds, and the temporary security associations become the established ones.' },
    acceptOverNewSas,
  ),
);

When(
  'step {step}: the SS responds with 200 OK, and grants {number} seconds in the expires parameter of Contact',
  numbered(
    { meaning: 'Under IMS security, the 200 OK goes over the security associations that the REGISTER came on.' },
    grant,
  ),
);

When(
  'step {step}: the SS responds with 423 Interval Too Brief and a Min-Expires of {number} seconds',
  numbered({ meaning: 'The SS refuses the REGISTER, and names the least time that it accepts.' }, demandMore),
);
