// Where a test case comes from. Every list of cases is grouped by this.

interface Tagged {
  readonly tags: readonly string[];
}

export interface Source {
  /** Absent for the cases that have none of the tags. */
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

/** `@own` comes first, as a case that says it is not official must never stand among the official ones. */
export const sourceOf = ({ tags }: Tagged): Source => SOURCES.findLast(({ tag }) => tag && tags.includes(tag)) ?? LAB;

export const CALL_LABEL = 'needs a call';
export const needsCall = ({ tags }: Tagged): boolean => tags.includes('@call');

/** In the order of the sources, without the empty groups. */
export function bySource<T>(items: readonly T[], taggedOf: (item: T) => Tagged): [Source, T[]][] {
  return SOURCES.map((source): [Source, T[]] => [
    source,
    items.filter((item) => sourceOf(taggedOf(item)) === source),
  ]).filter(([, members]) => members.length > 0);
}

/** "Network initiated re-authentication", without the id that a feature's name starts with. */
export function subjectOf({ case: id, feature }: { case: string; feature: { name: string } }): string {
  return feature.name.startsWith(`${id} `) ? feature.name.slice(id.length + 1) : feature.name;
}
