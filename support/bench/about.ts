// What a report says of a bench: who tested which product, and with which settings.
import type { Bench } from './bench.js';

/** The keys of `about`, each with its label in a report. */
export const ABOUT = {
  product: 'Product',
  manufacturer: 'Manufacturer',
  firmware: 'Firmware',
  serial: 'Serial number',
  laboratory: 'Laboratory',
  client: 'Client',
  operator: 'Operator',
  reportNumber: 'Report number',
} as const;
export type AboutKey = keyof typeof ABOUT;
export type About = Readonly<Partial<Record<AboutKey, string>>>;
export const ABOUT_KEYS = Object.keys(ABOUT) as AboutKey[];

/**
 * The IXIT, by the keys of the bench file. It names what it takes, so that a new secret cannot slip in. A control
 * command may hold a PIN, so only its name is given.
 */
export function settingsOf({ ss, ue, timing }: Bench): Record<string, string> {
  const { identities, aka } = ue;
  const under = (section: string, values: object): [string, unknown][] =>
    Object.entries(values).map(([key, value]) => [`${section}.${key}`, value]);
  const commands = Object.entries(ue.control).flatMap(([name, command]) => (command ? name : []));
  const settings = [
    ...under('ss', ss),
    ...under('ue', {
      security: ue.security.join(', '),
      address: ue.address,
      domain: identities.domain,
      impi: identities.impi,
      impus: identities.impus.join(', '),
      'aka.algorithm': aka?.key.algorithm,
      'aka.amf': aka?.amf.toString('hex'),
      'aka.sqn': aka?.sqn.toString('hex'),
      control: commands.join(', ') || 'none',
    }),
    ...under('timing', timing),
  ];
  return Object.fromEntries(
    settings.flatMap(([key, value]) =>
      typeof value === 'string' || typeof value === 'number' ? [[key, `${value}`]] : [],
    ),
  );
}
