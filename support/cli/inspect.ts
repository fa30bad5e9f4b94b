import type { Bench } from '../bench/bench.js';
import { secretMask } from '../bench/secrets.js';
import type { Profile } from '../conformance/check.js';
import { UsageError } from '../errors.js';
import { examine } from '../inspect/examine.js';
import type { Inspection } from '../inspect/inspection.js';
import { render } from '../inspect/render.js';
import { withInput } from '../packets/input.js';
import { printable } from '../text.js';

const PROFILES: readonly Profile[] = ['annex-a', 'ipv6-ready'];
/** The fields of an inspection that may hold text from the file or the bench file. */
const FOREIGN = new Set(['identity', 'userAgent', 'title', 'expected', 'actual', 'waiver']);

async function read(file: string, bench: Bench | undefined, profile: Profile): Promise<Inspection> {
  try {
    return await withInput(file, (input) => examine(input, { bench, profile }));
  } catch (error) {
    const name = file === '-' ? 'standard input' : file;
    throw error instanceof UsageError ? new UsageError(printable(`Cannot read ${name}. ${error.message}`)) : error;
  }
}

/** Judges a saved SIP message or a capture. Resolves to the exit status. Each call of `output` is one or more lines. */
export async function inspect(
  file: string,
  options: { bench?: Bench; json: boolean; profile?: string },
  output: { print(text: string): void; warn(text: string): void },
): Promise<number> {
  const { bench, json, profile: wanted = 'annex-a' } = options;
  const profile = PROFILES.find((name) => name === wanted);
  if (!profile) throw new UsageError(`There is no profile "${printable(wanted)}". Choose ${PROFILES.join(' or ')}.`);

  const mask = bench && secretMask(bench);
  const safe = (key: string, value: unknown): unknown =>
    typeof value === 'string' && FOREIGN.has(key) ? printable(mask?.text(value) ?? value) : value;
  const text = JSON.stringify(await read(file, bench, profile), safe, 2);
  const inspection = JSON.parse(text) as Inspection;
  for (const warning of inspection.warnings) output.warn(warning);
  output.print(json ? text : render(inspection).join('\n'));
  return inspection.summary.fail > 0 ? 1 : 0;
}
