import type { ContentRow } from '../support/conformance/exceptions.js';

/** Three columns give header, part and value. With two, the heading of the first names the header. */
export function contentRows([heading = [], ...rows]: readonly (readonly string[])[]): ContentRow[] {
  if (rows.length === 0 || (heading.length !== 2 && heading.length !== 3)) {
    throw new Error('A table of message contents has the columns Header, Part and Value, and at least one row.');
  }
  return rows.map((cells) => {
    const [header = '', part = '', value = ''] = heading.length === 2 ? [heading[0], ...cells] : cells;
    return { header, part, value };
  });
}
