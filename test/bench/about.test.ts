import { expect, test } from 'vitest';
import { settingsOf } from '../../support/bench/about.js';
import { AKA_UE, K, load, OPC } from './files.js';

test('about keeps what looks like a number as it was typed', () => {
  const { about } = load(`${AKA_UE}\nabout: { product: Téléphone <1>, firmware: 1.10, serial: 0070 }`);
  expect(about).toEqual({ product: 'Téléphone <1>', firmware: '1.10', serial: '0070' });
});

test('a slip in a key of about is named', () => {
  expect(() => load(`${AKA_UE}\nabout: { firmwear: 1 }`)).toThrow('Unknown key "firmwear". Did you mean "firmware"?');
});

test('the settings hold no key, password or command', () => {
  const settings = settingsOf(
    load(`
ue:
  security: [ims-aka, sip-digest]
  imsi: 001010123456789
  aka: { k: ${K}, opc: ${OPC} }
  password: open-sesame
  control: { start: unlock --pin 97531 }`),
  );
  expect(settings).toMatchObject({ 'ss.port': '5060', 'ue.aka.algorithm': 'milenage', 'ue.control': 'start' });
  for (const secret of [K, OPC, 'open-sesame', '97531']) expect(JSON.stringify(settings)).not.toContain(secret);
});
