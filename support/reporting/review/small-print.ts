// What stands under a step: what it does, what the lab must see to, and what it checks.
import { distinct, groupBy } from '../../results/report.js';
import type { PlayedStep, ReviewedStep, TableUse } from '../../results/review.js';
import { anchor, joined, markup, type Content, type Markup } from '../markup.js';
import { badge, link } from '../page.js';
import { describeWindow } from '../wording.js';
import { demand, variantsNamed } from './text.js';

export const LAB_MARK = badge('lab', 'The lab must see to this');

const tableLink = ({ table, name }: TableUse): Markup => link(anchor('table', table), name);

function checkList({ tables, checks, window }: PlayedStep): Markup | undefined {
  const whole = tables.filter(({ headers }) => !headers).map(tableLink);
  const items: Content[] = [
    ...(whole.length > 0 ? [['The rows of ', joined(whole, '; '), '.']] : []),
    ...tables.flatMap((use) =>
      use.headers ? markup`The rows for ${use.headers.join(', ')} in ${tableLink(use)}.` : [],
    ),
    ...checks.map(demand),
    ...(window ? [`The message is ${describeWindow(window)}.`] : []),
  ];
  if (items.length === 0) return undefined;
  return markup`<b>Checks:</b> ${items.length === 1 ? items : markup`<ul>${items.map((item) => markup`<li>${item}</li>`)}</ul>`}`;
}

function meaningOf({ meaning }: PlayedStep): Markup {
  return meaning === undefined
    ? markup`${badge('lab', "The lab's own step")} This document cannot say what it does or checks.`
    : markup`${meaning}`;
}

/** One note for each different thing to say. It names its variants, unless it holds for all. */
function notesOn(plays: readonly PlayedStep[], say: (play: PlayedStep) => Markup | undefined): Markup[] {
  const said = plays.map((play) => ({ variant: play.variant, note: say(play) }));
  return [...groupBy(said, ({ note }) => note?.source).values()].flatMap((group) => {
    const [{ note }] = group;
    if (!note) return [];
    const variants = distinct(group.flatMap(({ variant }) => variant ?? []));
    const partial = variants.length > 0 && group.length < plays.length;
    return markup`<div class="note">${partial && markup`<i>In ${variantsNamed(variants)}:</i> `}${note}</div>`;
  });
}

/** The small print of one feature. It gives each meaning once, and the checks at every step. */
export class SmallPrint {
  readonly #explained = new Set<string>();

  under({ plays }: ReviewedStep): Content {
    const lab = notesOn(plays, ({ lab: duty }) => (duty === undefined ? undefined : markup`${LAB_MARK} ${duty}`));
    const meanings = notesOn(plays, (play) =>
      play.meaning !== undefined && this.#explained.has(play.meaning) ? undefined : meaningOf(play),
    );
    for (const { meaning } of plays) if (meaning !== undefined) this.#explained.add(meaning);
    return [lab, meanings, notesOn(plays, checkList)];
  }
}
