import assert from 'node:assert/strict';
import { resolve } from 'node:path';
import type { z } from 'zod';
import type { AkaSettings } from '../auth/aka.js';
import { deriveOpc } from '../auth/milenage.js';
import { UsageError } from '../errors.js';
import { printable } from '../text.js';
import type { Bench } from './bench.js';
import { identitiesFromImsi } from './identities.js';
import { protectedPortOf, relationProblems } from './relations.js';
import { BENCH_FILE, type BenchFile } from './schema.js';
import { readSource, type BenchSource, type KeyPath, type Problem } from './source.js';

const MAX_PROBLEMS_SHOWN = 50;

function keyName(path: KeyPath): string {
  return path
    .map((step) => (typeof step === 'number' ? `[${step}]` : `.${String(step)}`))
    .join('')
    .slice(1);
}

function problemsOf(issue: z.core.$ZodIssue, source: BenchSource): Problem[] {
  const { path, message } = issue;
  if (issue.code !== 'unrecognized_keys') return [{ path, text: message }];
  // The message has a line for each key.
  return message
    .split('\n')
    .map((text, index) => ({ path, text, line: source.lineOf([...path, issue.keys[index] ?? '']) }));
}

function refusal(file: string, source: BenchSource, problems: readonly Problem[]): UsageError {
  const described = problems
    .map(({ path, text, line = source.lineOf(path) }) => ({ line, key: keyName(path), text }))
    .sort((one, other) => one.line - other.line)
    .map(({ line, key, text }) => `  ${file}:${line}: ${key && `${key}: `}${text}`);
  const lines = [...new Set(described)];
  const heading = `The bench file ${file} has ${lines.length === 1 ? 'an error' : `${lines.length} errors`}:`;
  const hidden = lines.splice(MAX_PROBLEMS_SHOWN).length;
  if (hidden > 0) lines.push(`  and ${hidden} more.`);
  return new UsageError([heading, ...lines].map(printable).join('\n'));
}

/** Without repeats. */
function nonEmpty<T>(items: readonly T[]): [T, ...T[]] {
  const [first, ...others] = new Set(items);
  assert(first !== undefined);
  return [first, ...others];
}

function akaSettings(aka: NonNullable<BenchFile['ue']['aka']>): AkaSettings {
  const { algorithm, k, op, resLength = 16, amf, sqn, rand } = aka;
  if (algorithm === 'xor') return { key: { algorithm, k, resLength }, amf, sqn, rand };
  const opc = op ? deriveOpc(k, op) : aka.opc;
  assert(opc);
  return { key: { algorithm, k, opc }, op, amf, sqn, rand };
}

function ueSettings(ue: BenchFile['ue']): Bench['ue'] {
  const { imsi, domain, impi, impus } = ue;
  const imsiIdentities = imsi ? identitiesFromImsi(imsi, ue.mncLength === 3 ? 3 : 2) : undefined;
  const identities =
    domain && impi && impus ? { domain, impi, impus: nonEmpty(impus), derived: false } : imsiIdentities;
  assert(identities);
  return {
    security: nonEmpty(ue.security),
    address: ue.address,
    identities,
    imsiIdentities,
    aka: ue.aka && akaSettings(ue.aka),
    password: ue.password,
    capabilities: [...new Set([...ue.capabilities, ...(ue.control.call === undefined ? [] : (['calls'] as const))])],
    switchable: ue.switchable,
    control: ue.control,
  };
}

/** Throws one UsageError that lists every fault of the file. `checkIds` are the checks that it may waive. */
export function loadBench(file: string, options: { checkIds: readonly string[] }): Bench {
  const source = readSource(file);
  if (source.syntaxProblems.length > 0) throw refusal(file, source, source.syntaxProblems);
  const parsed = BENCH_FILE.safeParse(source.data);
  const problems = [
    ...(parsed.error?.issues.flatMap((issue) => problemsOf(issue, source)) ?? []),
    ...relationProblems(source.data, options.checkIds),
  ];
  if (!parsed.success || problems.length > 0) throw refusal(file, source, problems);
  const { ss, ue, timing, waivers, about } = parsed.data;
  return {
    file: resolve(file),
    ss: { ...ss, protectedPort: protectedPortOf(ss) },
    ue: ueSettings(ue),
    timing,
    about,
    waivers: waivers.map(({ check, reason }) => ({ check: check.trim(), reason: reason.trim() })),
  };
}
