import fc from 'fast-check';
import { isIPv6 as nodeIsIPv6 } from 'node:net';
import { expect, it } from 'vitest';
import { isIPv6 } from '../../support/packets/address.js';

it('tells an IPv6 address as Node does', () => {
  const piece = fc.constantFrom(
    ...['', ':', '::', '.', '0', '0:', 'fFfF:', '1:2:3:', '12345', 'g', '1.2.3.4', '01.2.3.4', '1.2.3.256', '1.2.3'],
    ...['%', '%eth0', '%e_0', ' ', '\n', ']', '/'],
  );
  const edits = fc.array(fc.tuple(fc.nat(40), fc.nat(5), piece), { maxLength: 2 });
  const texts = fc
    .sample(fc.tuple(fc.ipV6(), edits), { seed: 4291, numRuns: 20_000 })
    .map(([address, list]) =>
      list.reduce((text, [at, length, added]) => text.slice(0, at) + added + text.slice(at + length), address),
    );
  expect(texts.filter((text) => isIPv6(text) !== nodeIsIPv6(text))).toEqual([]);
  expect(new Set(texts.map(isIPv6))).toEqual(new Set([true, false]));
});
