// What a reader must know of results that were repeated, or that come from several attempts or runs.
import { isOpen, repetitionsOf, tally, titleOf } from './campaign.js';
import type { Attempt } from './record.js';
import type { Report, Result } from './report.js';
import { distinct, withBench } from './report.js';

function differingRepetitions(report: Report): string[] {
  return repetitionsOf(report.results).flatMap((results) => {
    const records = results.map(({ scenario }) => scenario).filter(({ unfinished }) => !unfinished);
    const [first] = results;
    if (!first || distinct(records.map(({ verdict }) => verdict)).length < 2) return [];
    const title = withBench(report, first, titleOf(first.scenario));
    return `The verdicts of ${title} differ between its repetitions: ${tally(records)}.`;
  });
}

type Subject = Pick<Attempt, 'product' | 'firmware' | 'ue'>;

/** Of one bench. A kept result counts too: it was not tested on what the latest attempt ran on. */
function differingSubjects(results: readonly Result[]): string[] {
  const rerun = results.some(({ scenario }) => scenario.attempts ?? scenario.keptFrom !== undefined);
  const runs = distinct(results.map(({ run }) => run));
  if (!rerun && runs.length < 2) return [];
  const occasions = rerun ? 'attempts' : 'runs';
  const subjects = results.flatMap(({ run, scenario }): Subject[] => [
    ...(scenario.attempts ?? []),
    ...(scenario.unfinished ? [] : [{ ...run.about, ue: scenario.ue }]),
  ]);
  const heard = subjects.filter(({ ue }) => ue.address !== undefined);
  const facts = {
    product: subjects.map(({ product }) => product),
    firmware: subjects.map(({ firmware }) => firmware),
    manufacturer: runs.map(({ about }) => about?.manufacturer),
    'serial number': runs.map(({ about }) => about?.serial),
    'User-Agent': heard.map(({ ue }) => ue.userAgent),
  };
  const mixed = distinct(heard.map(({ ue }) => ue.reference)).length > 1;
  return [
    ...(mixed
      ? [`Some ${occasions} were made on the suite's own reference UE, and say nothing about the product.`]
      : []),
    ...Object.entries(facts).flatMap(([name, values]) => {
      const shown = distinct(values).map((value) => (value === undefined ? 'not given' : `"${value}"`));
      return shown.length > 1 ? `The ${name} differs between the ${occasions}: ${shown.join(', ')}.` : [];
    }),
  ];
}

/** A verdict can also get better because the test has changed. */
function otherTerms({ scenario }: Result): string[] {
  const { attempts = [], verdict } = scenario;
  const last = attempts.at(-1);
  return [
    ...(attempts.some(({ otherSteps }) => otherSteps)
      ? [`The steps of ${titleOf(scenario)} have changed since an earlier attempt.`]
      : []),
    ...(last && isOpen(last) && verdict === 'NOT_APPLICABLE'
      ? [`${titleOf(scenario)} was ${last.verdict}, and does not apply to the bench of the latest attempt.`]
      : []),
  ];
}

export function campaignWarnings(report: Report): string[] {
  return distinct([
    ...differingRepetitions(report),
    ...report.benches.flatMap((name) => differingSubjects(report.results.filter(({ bench }) => bench === name))),
    ...report.results.flatMap(otherTerms),
  ]);
}
