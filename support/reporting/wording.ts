// How every report words a time, a message and a clause.
import type { CheckRecord, MessageRecord, TimingWindow } from '../conformance/record.js';
import { attemptLines } from '../results/campaign.js';
import type { ScenarioRecord } from '../results/record.js';
import { isEdited } from '../results/shipped.js';
import { CALL_LABEL, needsCall } from '../results/sources.js';
import { gistOf } from './gist.js';

export const OWN_LABEL = 'ours, not 3GPP';
export const OWN_MARK = "the suite's own scenario, not a 3GPP test case";
export const OWN_LEGEND = `Scenarios marked "${OWN_LABEL}" were written for this suite. They are not 3GPP test cases.`;

export const isOwn = ({ tags }: { readonly tags: readonly string[] }): boolean => tags.includes('@own');

/** The name of a test case as a list of results gives it. */
export function caseTitle(scenario: ScenarioRecord): string {
  const marks = [isOwn(scenario) && OWN_LABEL, needsCall(scenario) && CALL_LABEL].filter(Boolean).join('; ');
  return marks ? `${scenario.feature.name} (${marks})` : scenario.feature.name;
}

/** What a list of verdicts must say beside one. */
export function qualifiersOf(scenario: ScenarioRecord): string[] {
  const waived = new Set(scenario.checks.flatMap(({ id, result }) => (result === 'waived' ? id : [])));
  return [
    isEdited(scenario) && 'Its steps were edited',
    waived.size > 0 && `Waived: ${[...waived].join(', ')}`,
    scenario.cutShort && 'Cut short by --quick',
    ...attemptLines(scenario),
  ].filter((text) => typeof text === 'string');
}

export function taggedClauses({ tags }: { readonly tags: readonly string[] }): string[] {
  return [...new Set(tags)].flatMap(
    (tag) =>
      /^@ts24\.229:(.+)/
        .exec(tag)
        ?.slice(1)
        .map((at) => `TS 24.229 ${at}`) ?? [],
  );
}

/** Gherkin indents a description, and Markdown would take that for code. */
export const unindent = (text: string): string => text.replace(/^[ \t]+/gm, '');

const seconds = (value: number): string => `${Number(value.toFixed(3))} s`;

export function describeWindow({ due, earliest, latest }: TimingWindow): string {
  if (earliest !== undefined && latest !== undefined) {
    return `due at ${seconds(due)}, window ${seconds(earliest)} to ${seconds(latest)}`;
  }
  if (latest !== undefined) return `due by ${seconds(latest)}`;
  return earliest === undefined ? `due at ${seconds(due)}` : `not before ${seconds(earliest)}`;
}

export function describeTiming(timing: TimingWindow): string {
  const measured = timing.measured === undefined ? 'not received' : `measured ${seconds(timing.measured)}`;
  return `${measured}; ${describeWindow(timing)}`;
}

/** "UDP, SA set 1, SPI 4096 (0x00001000)": SIP gives an SPI in decimal, Wireshark in hex. */
export function describeCarriage({ transport, saSet, spi }: MessageRecord): string {
  const protection = saSet === undefined ? 'unprotected' : `SA set ${saSet}`;
  const esp = spi === undefined ? undefined : `SPI ${spi} (0x${spi.toString(16).padStart(8, '0')})`;
  if (saSet === undefined) return [transport, esp ?? protection].filter(Boolean).join(', ');
  return [transport, protection, esp ?? 'no ESP'].filter(Boolean).join(', ');
}

/** Two checks watch the two edges of one window. This is the one that speaks for it. */
export function timedCheck(checks: readonly CheckRecord[]): CheckRecord | undefined {
  const timed = checks.filter(({ timing }) => timing);
  return timed.find(({ result }) => result !== 'pass') ?? timed[0];
}

export function describeMessage(message: MessageRecord): string {
  const { title, from, time } = message;
  const gist = gistOf(message);
  return `${title}${gist && ` (${gist})`} from ${from === 'other' ? 'another host' : `the ${from}`} at ${time.toFixed(3)} s`;
}

/** With its number in Wireshark, where the run has recorded that. */
export const describeFramed = (message: MessageRecord): string =>
  `${describeMessage(message)}${message.frame === undefined ? '' : `, frame ${message.frame}`}`;

/** Where the publisher keeps the document of a clause such as "TS 24.229 5.1.1.4" or "RFC 3261 8.1.1.7". */
export function clauseUrl(clause: string): string | undefined {
  const specification = /^TS (\d\d)\.(\d{3}(?:-\d)?)/.exec(clause);
  if (specification) return `https://www.3gpp.org/DynaReport/${specification.slice(1).join('')}.htm`;
  const [, rfc, section] = /^RFC (\d+)(?: (\d+(?:\.\d+)*))?/.exec(clause) ?? [];
  return rfc && `https://www.rfc-editor.org/rfc/rfc${rfc}${section ? `#section-${section}` : ''}`;
}
