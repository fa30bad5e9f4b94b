// The tables below a step.
import type { DataTable } from '@cucumber/cucumber';
import type { ContentRow } from '../support/conformance/exceptions.js';
import { FeatureError } from '../support/errors.js';

/** By part: a value with all the facts of its source, and its short form. */
const SPELLED_OUT: Readonly<Record<string, readonly [long: string, short: string] | undefined>> = {
  'spi-c': ['a new SPI, for the inbound SA at the protected client port', 'new'],
  'spi-s': ['a new SPI, for the inbound SA at the protected server port', 'new'],
  'port-c': ['a new protected client port, for the new pairs of security associations', 'new'],
  'port-s': ['as in the previous Security-Server', 'as in the previous 401'],
  nonce: ['a new RAND and AUTN, in Base 64', 'a new RAND and AUTN'],
};

/** Three columns give header, part and value. With two, the heading of the first names the header. */
export function contentRows(table: DataTable): ContentRow[] {
  const [heading = [], ...rows] = table.raw();
  if (rows.length === 0 || (heading.length !== 2 && heading.length !== 3)) {
    throw new FeatureError(
      'A table of message contents has the columns Header, Part and Value, and at least one row.',
      1,
    );
  }
  return rows.map((cells) => {
    const [header = '', part = '', value = ''] = heading.length === 2 ? [heading[0], ...cells] : cells;
    const spelled = Object.hasOwn(SPELLED_OUT, part) ? SPELLED_OUT[part] : undefined;
    return { header, part, value: value === spelled?.[0] ? spelled[1] : value };
  });
}

export function headersIn(table: DataTable): string[] {
  const [heading = [], ...rows] = table.raw();
  if (rows.length === 0 || heading.length !== 1) {
    throw new FeatureError('This table has one column: a heading, and then one header field a row.', 1);
  }
  return rows.map(([name = '']) => name);
}
