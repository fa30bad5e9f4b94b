// The messages that the SS sends in one feature. In a further variant or scenario, a step shows only its differences.
import { distinct, groupBy } from '../../results/report.js';
import type { ReviewedBlock, SentMessage } from '../../results/review.js';
import { anchor, markup, type Content, type Markup } from '../markup.js';
import { link } from '../page.js';
import { differences, formOf, layOut, type Layout } from './message-form.js';
import { variantsNamed } from './text.js';

interface Sample {
  /** Such as "NOTIFY of step 1, variant 2". */
  readonly label: string;
  readonly step: string;
  readonly layout: Layout;
  readonly block: ReviewedBlock;
}

interface Shown extends Sample {
  readonly id: string;
  readonly whole: boolean;
}

/** One for each form that the variants give to a message. */
function samplesOf(block: ReviewedBlock, messages: readonly SentMessage[]): Sample[] {
  const variantCount = block.examples.flatMap(({ rows }) => rows).length;
  const read = messages.map((message) => ({ ...message, layout: layOut(message.text) }));
  return [...groupBy(read, ({ layout }) => formOf(layout)).values()].flatMap((alike) => {
    const variants = distinct(alike.flatMap(({ variant }) => variant ?? []));
    const which = variants.length < variantCount ? `, ${variantsNamed(variants)}` : '';
    return alike
      .slice(0, 1)
      .map(({ step, title, layout }) => ({ step, label: `${title} of step ${step}${which}`, layout, block }));
  });
}

function reference({ id, label, block }: Shown, from: Sample): Markup {
  return markup`the ${link(id, label)}${block !== from.block && ` in “${block.name}”`}`;
}

function printed({ head, body }: Layout): Markup {
  const parts = [head, body].filter((lines) => lines.length > 0);
  return markup`<pre>${parts.map((lines) => lines.map(({ text }) => text).join('\n')).join('\n\n')}</pre>`;
}

export class SentMessages {
  readonly #feature: number;
  readonly #shown: Shown[] = [];

  /** `feature` is the feature's place in the document. */
  constructor(feature: number) {
    this.#feature = feature;
  }

  of(block: ReviewedBlock): Content {
    if (block.messages.length === 0) return undefined;
    const byStep = groupBy(block.messages, ({ step, title }) => `${step} ${title}`);
    const samples = [...byStep.values()].flatMap((messages) => samplesOf(block, messages));
    return markup`<h4>What the SS sends <small>(addresses, identities, tags, nonces and SPIs are examples)</small></h4>
      ${samples.map((sample) => this.#entry(sample))}`;
  }

  #entry(sample: Sample): Markup {
    const { label, layout } = sample;
    // Another step has its own CSeq, nonce and ports, which the form leaves out.
    const ofStep = this.#shown.filter(({ step }) => step === sample.step);
    const same = ofStep.find((earlier) => formOf(earlier.layout) === formOf(layout));
    if (same) return markup`<p class="sent"><b>${label}</b> has the form of ${reference(same, sample)}.</p>\n`;

    const model = ofStep.findLast((earlier) => earlier.whole && differences(layout, earlier.layout));
    const changed = model && differences(layout, model.layout);
    const id = anchor('sent', this.#feature, this.#shown.length);
    this.#shown.push({ ...sample, id, whole: !changed });
    return markup`<div class="sent" id="${id}">
      <p><b>${label}</b>${model && markup` has the form of ${reference(model, sample)}, except for:`}</p>
      ${printed(changed ?? layout)}</div>\n`;
  }
}
