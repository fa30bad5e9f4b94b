export function renderReview(rehearsals: readonly unknown[]): string {
  return String(rehearsals.length);
}
