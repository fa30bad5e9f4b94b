// The plan that `run --dry-run` prints.
import type { Bench } from '../../bench/bench.js';
import { requestFor } from '../../bench/ue-control.js';
import { distinct, groupBy } from '../../results/report.js';
import type { Forecast } from '../../runner/campaign/forecast.js';
import { secondsOf, START_ALLOWANCE } from '../../runner/campaign/forecast.js';
import { count } from '../../text.js';
import { roughly } from './progress.js';

const section = (heading: string, lines: readonly string[]): string[] =>
  lines.length > 0 ? [heading, ...lines, ''] : [];
const total = (forecasts: readonly Forecast[]): number => forecasts.reduce((sum, each) => sum + secondsOf(each), 0);

/** `forecasts` has an entry for each repetition. */
export function describePlan(forecasts: readonly Forecast[], bench: Bench | undefined): string[] {
  const width = forecasts.reduce((most, { scenario }) => Math.max(most, scenario.case.length), 0);
  const title = ({ scenario }: Forecast): string => `${scenario.case.padEnd(width)}  ${scenario.name}`;
  const requestsOf = ({ actions }: Forecast): string[] =>
    actions.flatMap((action) => requestFor(action, bench?.ue.control ?? {}) ?? []);
  const applying = forecasts.filter(({ inapplicable }) => inapplicable === undefined);
  const ruledOut = distinct(forecasts.filter(({ inapplicable }) => inapplicable !== undefined));

  const rows = [...groupBy(applying, (forecast) => forecast)].flatMap(([forecast, rounds]) => {
    const indent = ' '.repeat(14);
    // Every scenario switches the UE on and off.
    const special = requestsOf({ ...forecast, actions: forecast.actions.slice(1, -1) });
    return [
      `  ${roughly(total(rounds)).padStart(10)}  ${title(forecast)}${rounds.length > 1 ? `, ${rounds.length} times` : ''}`,
      ...special.map((request) => `${indent}>>> ${request}`),
      ...(forecast.obstacle === undefined ? [] : [`${indent}It will stop early: ${forecast.obstacle}`]),
    ];
  });
  const reasons = [...groupBy(ruledOut, ({ inapplicable }) => inapplicable)].flatMap(([reason = '', own]) => [
    `  ${reason}`,
    ...own.map((forecast) => `    ${title(forecast)}`),
  ]);
  const requests = [...groupBy(applying.flatMap(requestsOf), (request) => request)].map(
    ([request, all]) => `  ${count(all.length, 'time').padStart(10)}  ${request}`,
  );
  const preparations = [
    ...groupBy(
      applying.flatMap((forecast) => forecast.preparations),
      ({ task }) => task,
    ),
  ].flatMap(([task, own]) => [...distinct(own.map(({ step }) => `  Given ${step}`)), `    ${task}`]);
  const scale = bench?.timing.scale ?? 1;
  return [
    ...section('To run:', rows),
    ...section('Not applicable to this bench:', reasons),
    ...section('For the lab to see to:', preparations),
    ...section('The operator will be asked:', requests),
    ...(requests.length === 0 && applying.length > 0
      ? ['The operator has nothing to do: ue.control has every command.']
      : []),
    `${count(applying.length, 'scenario')} to run, and ${ruledOut.length} not applicable: about ${roughly(total(applying))} on a real bench${scale === 1 ? '' : `, at timing.scale ${scale}`}.`,
    `That is for a UE that conforms, with ${START_ALLOWANCE} s for each start. One that stays silent takes longer.`,
    ...(bench ? [] : ['Give --bench to plan for your UE. Without it, a run uses the reference UE and takes seconds.']),
    'Nothing was sent.',
  ];
}
