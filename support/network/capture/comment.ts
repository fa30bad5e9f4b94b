// What a run states in the comment of its capture, for a person and for `inspect`.

export function commentOn({ scale = 1, omitted, total }: { scale?: number; omitted: number; total: number }): string {
  const sentences = [
    scale !== 1 &&
      `timing.scale: ${scale}. The timestamps are real, and the protocol's time ran that many times as fast.`,
    omitted > 0 && `${omitted} of ${total} packets were left out to limit the size.`,
  ];
  return sentences.filter(Boolean).join(' ');
}

export function readComments(comments: readonly string[]): { scale?: number; incomplete: boolean } {
  const text = comments.join('\n');
  const scale = Number(/^timing\.scale:? (\d{1,5}(?:\.\d+)?)(?!\d)/m.exec(text)?.[1]);
  return { scale: scale > 0 ? scale : undefined, incomplete: text.includes(' packets were left out ') };
}
