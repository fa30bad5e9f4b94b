import { existsSync, statSync } from 'node:fs';
import { basename } from 'node:path';
import type { Bench } from '../bench/bench.js';
import { secretMask } from '../bench/secrets.js';
import type { Profile } from '../conformance/check.js';
import { UsageError } from '../errors.js';
import { examine } from '../inspect/examine.js';
import type { Inspection } from '../inspect/inspection.js';
import type { Outline } from '../inspect/outline.js';
import { outlineOf } from '../inspect/outline.js';
import { render } from '../inspect/render.js';
import { withInput } from '../packets/input.js';
import { printable } from '../text.js';
import { writeUserFile } from './write-file.js';

const PROFILES: readonly Profile[] = ['annex-a', 'ipv6-ready'];
/** The fields of an inspection that may hold text from the file or the bench file. */
const FOREIGN = new Set(['identity', 'userAgent', 'title', 'expected', 'actual', 'waiver']);

export interface InspectOptions {
  readonly bench?: Bench;
  readonly json: boolean;
  readonly profile?: string;
  /** Shortens nothing. */
  readonly full?: boolean;
  /** The file for the page. */
  readonly html?: string;
}

async function read(file: string, bench: Bench | undefined, profile: Profile): Promise<Inspection> {
  try {
    return await withInput(file, (input) => examine(input, { bench, profile }));
  } catch (error) {
    const name = file === '-' ? 'standard input' : file;
    throw error instanceof UsageError ? new UsageError(printable(`Cannot read ${name}. ${error.message}`)) : error;
  }
}

function isSameFile(...files: [string, string]): boolean {
  const [a, b] = files.map((file) => (existsSync(file) ? statSync(file, { bigint: true }) : undefined));
  return a !== undefined && a.ino === b?.ino && a.dev === b.dev;
}

/** Judges a saved SIP message or a capture. Resolves to the exit status. Each call of `output` is one or more lines. */
export async function inspect(
  file: string,
  options: InspectOptions,
  output: { print(text: string): void; warn(text: string): void },
): Promise<number> {
  const { bench, json, full = false, html, profile: wanted = 'annex-a' } = options;
  const profile = PROFILES.find((name) => name === wanted);
  if (!profile) throw new UsageError(`There is no profile "${printable(wanted)}". Choose ${PROFILES.join(' or ')}.`);

  if (html !== undefined && isSameFile(html, file))
    throw new UsageError(`The page would overwrite ${printable(file)}. Give --html another file.`);

  const mask = bench && secretMask(bench);
  const safe = (text: string): string => printable(mask?.text(text) ?? text);
  const inspection = await read(file, bench, profile);
  for (const warning of inspection.warnings) output.warn(warning);
  const safeField = (key: string, value: unknown): unknown =>
    typeof value === 'string' && FOREIGN.has(key) ? safe(value) : value;
  const outline = (): Outline => outlineOf(inspection, { full, safe });
  output.print(json ? JSON.stringify(inspection, safeField, 2) : render(outline()).join('\n'));
  if (html !== undefined) {
    const { inspectionPage } = await import('./inspection-page.js');
    const path = writeUserFile(html, inspectionPage(outline(), file === '-' ? 'standard input' : basename(file)));
    if (!json) output.print(`Page: ${printable(path)}`);
  }
  return inspection.summary.fail > 0 ? 1 : 0;
}
