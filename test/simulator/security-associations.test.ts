import { SaSets } from '../../dist/support/registration/sa-sets.js';
import { expect, it } from 'vitest';
import { SecurityAssociations, KEEPS_SERVER_PORT } from '../../support/simulator/registrar/security-associations.js';
import { CK, IK } from '../network/fixtures.js';
import { register } from '../sip/messages.js';

const SS = '198.51.100.1';

it.each([
  [SS, [5063, 5067]],
  ['198.51.100.2', [5063, 5064]],
])('beside a UE at %s that has ports 5064 to 5066, the SS takes %j as port-c', async (address, expected) => {
  const ports = [];
  const link = { address: SS, install: async ({ local }) => void ports.push(local.portC) };
  const settings = {
    bench: { ss: { protectedPort: 5062 } },
    security: 'ims-aka',
    profile: 'annex-a',
    usedSpis: new Set(),
  };
  const sets = new SaSets();
  const associations = new SecurityAssociations(link, sets, settings);
  for (const portC of [5064, 5065]) {
    const offer = `ipsec-3gpp;alg=hmac-sha-1-96;spi-c=${portC}0;spi-s=${portC}1;port-c=${portC};port-s=5066`;
    const request = { message: register(`Security-Client: ${offer}`), path: { remote: { address, port: 5080 } } };
    await associations.propose(request, { ck: CK, ik: IK, nonce: offer }, KEEPS_SERVER_PORT);
    sets.challenged(offer, true);
    sets.authenticated();
  }
  expect(ports).toEqual(expected);
});
