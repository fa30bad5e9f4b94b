// Where a test case comes from. Every list of cases is grouped by this.
import { shippedCases } from './shipped.js';

interface Tagged {
  /** A feature has its id only in its tags. */
  readonly case?: string;
  readonly tags: readonly string[];
}

export interface Source {
  /** Absent for the cases that the suite does not ship. */
  readonly tag?: string;
  readonly title: string;
}

const LAB: Source = { title: "The lab's own" };
const SOURCES: readonly Source[] = [
  { tag: '@3gpp', title: '3GPP TS 34.229-1' },
  { tag: '@ipv6-ready', title: 'IPv6 Ready' },
  { tag: '@own', title: "This suite's own, not official" },
  LAB,
];

/** The shipped case of that id decides: no tag makes a lab's case official, and older records name no source. */
export function sourceOf(subject: Tagged): Source {
  const id = subject.case ?? subject.tags.findLast((tag) => tag.startsWith('@case:'))?.slice('@case:'.length);
  const trusted = shippedCases().find((each) => each.id === id)?.tags ?? [];
  return SOURCES.find(({ tag }) => tag && trusted.includes(tag)) ?? LAB;
}

export const CALL_LABEL = 'needs a call';
export const needsCall = ({ tags }: Tagged): boolean => tags.includes('@call');

/** In the order of the sources, without the empty groups. */
export function bySource<T>(items: readonly T[], taggedOf: (item: T) => Tagged): [Source, T[]][] {
  return SOURCES.map((source): [Source, T[]] => [
    source,
    items.filter((item) => sourceOf(taggedOf(item)) === source),
  ]).filter(([, members]) => members.length > 0);
}
