// Text from a feature, which always stays text.
import MarkdownIt from 'markdown-it';
import type { SingleCheck } from '../../results/review.js';
import { printableLines } from '../../text.js';
import { markup, Markup, type Content } from '../markup.js';
import { unindent } from '../wording.js';

const markdownIt = new MarkdownIt().disable('image');

export function prose(markdown: string): Content {
  if (markdown.trim() === '') return undefined;
  return markup`<div class="prose">${new Markup(markdownIt.render(printableLines(unindent(markdown))))}</div>`;
}

/** Marks each <name> that is one of `names`. The elements of XML look the same, and stay as they are. */
export function withPlaceholders(text: string, names: readonly string[]): Content {
  return text
    .split(/(<[^<>]*>)/)
    .map((part, index) => (index % 2 === 1 && names.includes(part.slice(1, -1)) ? markup`<var>${part}</var>` : part));
}

/** "variant 2", or "variants 1, 3". */
export const variantsNamed = (variants: readonly number[]): string =>
  `variant${variants.length > 1 ? 's' : ''} ${variants.join(', ')}`;

export function demand({ id, description, should }: SingleCheck): Markup {
  return markup`${description}${should && markup` <i>Only a warning.</i>`} <code>${id}</code>`;
}
