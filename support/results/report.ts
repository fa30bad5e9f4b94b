// The records of one or more runs, arranged as every output shows them.
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import type { CheckRecord, MessageRecord, Verdict } from '../conformance/record.js';
import type { RunRecord, ScenarioRecord } from './record.js';

export interface Run {
  readonly run: RunRecord;
  readonly scenarios: ScenarioRecord[];
}

export interface Result {
  /** The scenario's id, made unique among merged runs. It names the folder under `captures/`. */
  readonly key: string;
  /** Shared by the shards of a bench. Two results of one scenario never have the same. */
  readonly bench: string;
  /** The run that made it, which for a result that `--rerun` kept is an earlier one. */
  readonly run: RunRecord;
  readonly scenario: ScenarioRecord;
}

export interface Report {
  readonly folder: string;
  readonly runs: readonly RunRecord[];
  readonly benches: readonly string[];
  readonly results: readonly Result[];
  /** What a reader must know before taking the results as one set. */
  readonly warnings: readonly string[];
}

export const DISCLAIMER = 'This suite is not validated by GCF or PTCRB. Its results are not a certification.';
const CAPTURE_FILES = ['wire.pcapng', 'esp_sa'];
export const VERDICTS: readonly Verdict[] = ['FAIL', 'INCONC', 'PASS', 'NOT_APPLICABLE'];

export const distinct = <T>(items: readonly T[]): T[] => [...new Set(items)];

export function groupBy<T, K>(items: readonly T[], keyOf: (item: T) => K): Map<K, [T, ...T[]]> {
  const groups = new Map<K, [T, ...T[]]>();
  items.forEach((item) => {
    const key = keyOf(item);
    const group = groups.get(key);
    if (group) group.push(item);
    else groups.set(key, [item]);
  });
  return groups;
}

export const makerOf = ({ keptFrom = -1 }: ScenarioRecord, run: RunRecord): RunRecord =>
  run.earlierRuns?.[keptFrom] ?? run;

function resultsOf(runs: readonly Run[]): Result[] {
  /** For each bench, how often each scenario has run on it. */
  const repeats = new Map<string, Map<string, number>>();
  const lastNumbers = new Map<string, number>();
  const keys = new Set<string>();
  const freeKey = (id: string): string => {
    let [key, number] = [id, lastNumbers.get(id) ?? 1];
    while (keys.has(key)) key = `${id}_${++number}`;
    lastNumbers.set(id, number);
    keys.add(key);
    return key;
  };
  return runs.flatMap(({ run, scenarios }) => {
    const name = run.bench ?? 'reference UE';
    const seen = repeats.get(name) ?? new Map<string, number>();
    repeats.set(name, seen);
    const number = 1 + scenarios.reduce((most, { id }) => Math.max(most, seen.get(id) ?? 0), 0);
    for (const { id } of scenarios) seen.set(id, number);
    const bench = number === 1 ? name : `${name} (${number})`;
    return scenarios.map((scenario) => ({ key: freeKey(scenario.id), bench, run: makerOf(scenario, run), scenario }));
  });
}

/** Shards with `--balance` and shards without it do not complete each other. */
function missingShards(bench: string, results: readonly Result[]): string[] {
  const runs = distinct(results.flatMap(({ run }) => [run, ...(run.earlierRuns ?? [])]));
  return [...groupBy(runs, ({ balanced }) => (balanced ? ' with --balance' : ''))].flatMap(([way, own]) =>
    [...groupBy(distinct(own.flatMap(({ shard }) => shard ?? [])), (shard) => Number(shard.split('/')[1]))]
      .filter(([count, present]) => present.length < count)
      .map(
        ([, present]) => `The results of ${bench} are incomplete: they hold only shard ${present.join(', ')}${way}.`,
      ),
  );
}

function warningsOf(runs: readonly RunRecord[], benches: Map<string, Result[]>): string[] {
  const versions = distinct(runs.map((run) => run.suiteVersion));
  const hashes = distinct(runs.map((run) => run.featuresHash)).map((hash) => hash.slice(0, 12));
  return [
    ...(versions.length > 1 ? [`The runs used different versions of the suite: ${versions.join(', ')}.`] : []),
    ...(hashes.length > 1 ? [`The runs used different feature files: SHA-256 ${hashes.join(', ')}.`] : []),
    ...[...benches].flatMap(([bench, results]) => missingShards(bench, results)),
  ];
}

export function arrangeReport(folder: string, runs: readonly Run[]): Report {
  const benches = groupBy(resultsOf(runs), (result) => result.bench);
  const records = runs.flatMap(({ run }) => [...(run.earlierRuns ?? []), run]);
  return {
    folder,
    runs: records,
    benches: [...benches.keys()],
    results: [...benches.values()].flatMap((results) => results.sort((a, b) => a.scenario.order - b.scenario.order)),
    warnings: warningsOf(records, benches),
  };
}

/** The capture files that exist, as paths from the report's folder. */
export function capturesOf(report: Report, { key }: Result): string[] {
  return CAPTURE_FILES.map((name) => `captures/${key}/${name}`).filter((path) => existsSync(join(report.folder, path)));
}

const MESSAGES = new WeakMap<ScenarioRecord, Map<number | undefined, MessageRecord>>();

export function judgedMessage(scenario: ScenarioRecord, check: CheckRecord): MessageRecord | undefined {
  const byId =
    MESSAGES.get(scenario) ??
    new Map<number | undefined, MessageRecord>(scenario.messages.map((message) => [message.id, message]));
  MESSAGES.set(scenario, byId);
  return byId.get(check.message);
}

/** `text`, with the bench named if the report has several. */
export function withBench(report: Report, { bench }: Result, text: string): string {
  return report.benches.length > 1 ? `${text} [${bench}]` : text;
}

export function countVerdict(results: readonly Result[], verdict: Verdict): number {
  return results.filter(({ scenario }) => scenario.verdict === verdict).length;
}

type Fact = [name: string, values: string[]];

/** The head of a report: what was tested, with what, and when. */
export function factsOf(results: readonly Result[]): Fact[] {
  const fact = (name: string, read: (result: Result) => string | readonly string[] | undefined, none: string): Fact => {
    const values = distinct(results.flatMap((result) => read(result) ?? []));
    return [name, values.length > 0 ? values : [none]];
  };
  return [
    fact('UE', ({ scenario, bench }) => (scenario.ue.reference ? "the suite's own reference UE" : bench), 'unknown'),
    fact('User-Agent', ({ scenario }) => scenario.ue.userAgent, 'not sent'),
    fact('Instance id', ({ scenario }) => scenario.ue.instanceId, 'not sent'),
    fact('Security', ({ scenario }) => scenario.ue.security, 'none used'),
    fact('Capabilities', ({ scenario }) => scenario.ue.capabilities, 'none declared'),
    fact('Deviations', ({ scenario }) => scenario.deviations, 'none'),
    fact('Waivers', ({ run }) => run.waivers.map(({ check, reason }) => `${check}: ${reason}`), 'none'),
    fact('Date', ({ run }) => `${new Date(run.startedAt).toISOString().slice(0, 19).replace('T', ' ')} UTC`, ''),
    fact('Suite version', ({ run }) => run.suiteVersion, ''),
    fact('Features SHA-256', ({ run }) => run.featuresHash, ''),
  ];
}
