// Rules on P-Access-Network-Info (TS 24.229 7.2A.4).
import { header, headerList } from '../../sip/message.js';
import type { Parameters } from '../../sip/syntax.js';
import { unquote, withParameters } from '../../sip/syntax.js';
import type { Rule } from '../check.js';
import { choice } from '../condition.js';
import { satisfies } from '../finding.js';

export const PANI = 'P-Access-Network-Info';

const CELL_PARAMETERS: readonly (readonly [RegExp, string])[] = [
  [/^3GPP-GERAN$/i, 'cgi-3gpp'],
  [/^3GPP-((E-)?UTRAN(-FDD|-TDD|-ProSe-UNR)?|NR(-[\w-]+)?)$/i, 'utran-cell-id-3gpp'],
  [/^3GPP2-/i, 'ci-3gpp2'],
];
/** The shortest is that of GERAN: MCC, MNC, LAC and CI. */
const CELL_ID = /^[\da-f]{13,}$/i;
const OTHER_ACCESS = /^(IEEE-802|3GPP-(GAN|HSPA|WLAN)|DOCSIS|DVB-RCS2|X?GPON|\w*DSL|G\.SHDSL)/i;

function accessRule(expected: string, holds: (type: string, parameters: Parameters) => boolean): Rule {
  return {
    header: PANI,
    description: `${PANI} gives ${expected}.`,
    judge: ({ message }) => {
      const { value, parameters } = withParameters(headerList(message, PANI)[0] ?? '');
      return satisfies(expected, header(message, PANI), holds(value, parameters));
    },
  };
}

export const hasAccessInfo = choice('if present', ({ message }) => header(message, PANI) !== undefined);

export const accessAndCell = accessRule(
  'the access technology, and the cell where there is one',
  (type, parameters) => {
    const cell = CELL_PARAMETERS.find(([technology]) => technology.test(type))?.[1];
    return cell === undefined ? OTHER_ACCESS.test(type) : CELL_ID.test(unquote(parameters.get(cell) ?? ''));
  },
);

export const accessTechnology = accessRule(
  'the access technology',
  (type) => OTHER_ACCESS.test(type) || CELL_PARAMETERS.some(([technology]) => technology.test(type)),
);

export const dslAccess = accessRule(
  'a DSL access type and dsl-location',
  (type, parameters) => /DSL/i.test(type) && parameters.has('dsl-location'),
);

export const wlanAccess = accessRule(
  'an IEEE-802.11 access type, and a MAC address in i-wlan-node-id',
  (type, parameters) =>
    /^IEEE-802\.11[a-z]{0,2}$/i.test(type) &&
    /^[\da-f]{2}([:-]?[\da-f]{2}){5}$/i.test(unquote(parameters.get('i-wlan-node-id') ?? '')),
);

/** MCC, MNC, TAC and NCI. In a private network, a NID follows. */
const NR_CELL_ID = /^\d{5,6}[\da-f]{15,}$/i;
const NR = 'an NR access type, and a cell of at least 20 digits in utran-cell-id-3gpp';

export const nrCell: Rule = {
  header: PANI,
  description: `${PANI} gives ${NR}.`,
  judge: ({ message }) => {
    const { value, parameters } = withParameters(headerList(message, PANI)[0] ?? '');
    const actual = header(message, PANI) ?? '';
    if (!/^3GPP-NR/i.test(value))
      return { outcome: 'doubtful', expected: NR, actual: `${actual}: check that the UE is attached over NR` };
    return satisfies(NR, actual, NR_CELL_ID.test(unquote(parameters.get('utran-cell-id-3gpp') ?? '')));
  },
};
