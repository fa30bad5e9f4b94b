import { FORMAT_VERSION } from '../results/record.js';
import {
  capturesOf,
  countVerdict,
  DISCLAIMER,
  judgedMessage,
  VERDICTS,
  type Report,
  type Result,
} from '../results/report.js';
import { needsCall, sourceOf } from '../results/sources.js';
import { printableJson } from '../text.js';
import { isOwn } from './wording.js';

function entryOf(report: Report, result: Result): object {
  const { scenario } = result;
  return {
    case: scenario.case,
    name: scenario.name,
    verdict: scenario.verdict,
    reason: scenario.reason,
    deviations: scenario.deviations,
    id: result.key,
    own: isOwn(scenario),
    source: sourceOf(scenario).tag?.slice(1) ?? 'lab',
    call: needsCall(scenario),
    bench: result.bench,
    startedAt: scenario.startedAt,
    duration: scenario.duration,
    repetition: scenario.repetition,
    attempts: scenario.attempts,
    kept: scenario.keptFrom === undefined ? undefined : true,
    cutShort: scenario.cutShort,
    unfinished: scenario.unfinished,
    ue: scenario.ue,
    notes: scenario.notes,
    captures: capturesOf(report, result),
    checks: scenario.checks.map((check) => ({
      id: check.id,
      step: check.step,
      header: check.header,
      result: check.result,
      expected: check.expected,
      actual: check.actual,
      requirements: check.requirements,
      requirementIds: check.requirementIds,
      preamble: check.preamble,
      timing: check.timing,
      frame: judgedMessage(scenario, check)?.frame,
      waiver: check.waiver,
    })),
  };
}

/** In parts, as the text of a long campaign would take more memory than its records. */
export function* renderVerdicts(report: Report): Generator<string> {
  const head = {
    formatVersion: FORMAT_VERSION,
    notice: DISCLAIMER,
    summary: Object.fromEntries(VERDICTS.map((verdict) => [verdict, countVerdict(report.results, verdict)])),
    warnings: report.warnings,
    runs: report.runs,
  };
  yield `${printableJson(head, 2).slice(0, -'\n}'.length)},\n  "scenarios": [`;
  for (const [index, result] of report.results.entries()) {
    yield `${index > 0 ? ',' : ''}\n${printableJson(entryOf(report, result), 2)}`.replaceAll('\n', '\n    ');
  }
  yield '\n  ]\n}\n';
}
