/** A wrong call, a bad input file or a machine that is not ready: exit status 2, shown without a stack trace. */
export class UsageError extends Error {
  override name = 'UsageError';
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}
