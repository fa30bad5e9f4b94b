/** What `list` can show. It stands apart so that the command starts without loading any of it. */
export const TOPICS = ['cases', 'checks', 'faults', 'phrases', 'requirements'] as const;
export type Topic = (typeof TOPICS)[number];
