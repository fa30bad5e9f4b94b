import { defineConfig } from 'vitest/config';

// Cucumber imports the compiled steps natively, and a test must share their module instances.
const server = { deps: { external: [/\/dist\//] } };

export default defineConfig({
  test: {
    projects: [
      {
        test: {
          name: 'unit',
          include: ['test/**/*.test.ts'],
          exclude: ['test/interop/**'],
          maxWorkers: '100%',
          testTimeout: 120_000,
          hookTimeout: 120_000,
          server,
        },
      },
      {
        test: {
          name: 'interop',
          include: ['test/interop/**/*.test.ts'],
          // These tests keep real time, so they do not compete for the processor.
          fileParallelism: false,
          sequence: { groupOrder: 1 },
          testTimeout: 300_000,
          hookTimeout: 300_000,
          server,
        },
      },
    ],
  },
});
