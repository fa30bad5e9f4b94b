// What a feature's tags and description say of it.
import { basename } from 'node:path';
import type { TestPurpose } from '../../results/record.js';

export const CASE_TAG = '@case:';

/** The innermost tag decides. A feature without one is a case named after its file. */
export function caseOf(tags: readonly { name: string }[], uri: string): string {
  const tag = tags.findLast(({ name }) => name.startsWith(CASE_TAG));
  return tag?.name.slice(CASE_TAG.length) ?? basename(uri, '.feature');
}

/** Each is written "TP1: text [REAUTH-1, REAUTH-2]", in a list item or a paragraph of its own. */
export function purposesOf(description: string): TestPurpose[] {
  const blocks = description.split(/\n\s*\n|\n\s*(?=- |TP\d+:)/).map((block) => block.trim().replace(/\s+/g, ' '));
  return blocks.flatMap((block) => {
    const [, id, text = '', ids = ''] = /^(?:- )?(TP\d+): (.*?)(?: \[([^[\]]*)\])?$/.exec(block) ?? [];
    return id === undefined ? [] : { id, text, requirementIds: ids.split(/[ ,]+/).filter(Boolean) };
  });
}

const LONGEST_SLUG = 70;

export function slugOf(caseId: string, name: string): string {
  const words = name
    .toLowerCase()
    .replace(/[^a-z\d]+/g, '-')
    .replace(/^-|-$/g, '');
  // The end of a name tells the variants of one outline apart.
  const short = words.length > LONGEST_SLUG ? words.slice(-LONGEST_SLUG).replace(/^[^-]*-/, '') : words;
  return `${caseId.replace(/[^\w.-]+|^\./g, '-').slice(0, LONGEST_SLUG)}-${short}`;
}
