/** A usage error, a bad input file or a machine that is not ready: exit status 2, shown without a stack trace. */
export class UsageError extends Error {
  override name = 'UsageError';
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

/** A slip in a feature file, such as a wrong table. No UE could pass such a scenario. */
export class FeatureError extends Error {
  constructor(
    message: string,
    /** The line within the step's table or text, from 1. Without it, the slip is in the step's own line. */
    readonly line?: number,
  ) {
    super(message);
  }
}

/** The bench, or a choice that is the UE's to make, rules the scenario out. */
export class NotApplicable extends Error {}

/** The UE lacks what a step is about, and the bench file says so. The scenario goes on without that step. */
export class LeftOut extends Error {}

/** Where the SS stood says nothing about the UE. */
export function withoutStack<T extends Error>(error: T): T {
  return Object.assign(error, { stack: `${error.name}: ${error.message}` });
}
