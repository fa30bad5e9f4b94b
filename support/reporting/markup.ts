// HTML and SVG templates in which every value is text, unless it came from such a template itself.
import { printableLines } from '../text.js';

export class Markup {
  constructor(readonly source: string) {}
}

export type Content = Markup | string | number | false | undefined | readonly Content[];

const ENTITIES: Record<string, string> = { '&': '&amp;', '<': '&lt;', '>': '&gt;', '"': '&quot;', "'": '&#39;' };

function render(content: Content): string {
  if (content instanceof Markup) return content.source;
  if (content === false || content === undefined) return '';
  if (typeof content === 'number') return String(content);
  if (typeof content === 'object') return content.map(render).join('');
  return printableLines(content).replace(/[&<>"']/g, (character) => ENTITIES[character] ?? character);
}

const UNINDENTED = new WeakMap<TemplateStringsArray, string[]>();

export function markup(template: TemplateStringsArray, ...values: Content[]): Markup {
  const literals = UNINDENTED.get(template) ?? template.map((literal) => literal.replace(/\n\s+/g, '\n'));
  UNINDENTED.set(template, literals);
  return new Markup(literals.reduce((source, literal, index) => source + literal + render(values[index]), ''));
}

export function joined(items: readonly Content[], separator: Content): Content {
  return items.map((item, index) => (index === 0 ? item : [separator, item]));
}

/** Safe as an element's id and in a link; different names stay different. */
export function anchor(...parts: (string | number)[]): string {
  const escape = (character: string): string => (character === ' ' ? '_' : `~${character.charCodeAt(0)}~`);
  return parts.map((part) => String(part).replace(/[^A-Za-z0-9.-]/g, escape)).join(':');
}
