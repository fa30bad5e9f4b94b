/** For `vi.waitFor`. It only ends a wait that is in vain, so it is far more than a busy machine needs. */
export const PATIENCE = { timeout: 100_000 };
