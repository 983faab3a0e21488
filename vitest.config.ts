import { defineConfig } from 'vitest/config';

// Tests import the packages' TypeScript source; only worker threads and the command use dist.
const conditions = ['lapse-source'];

export default defineConfig({
  resolve: { conditions },
  ssr: { resolve: { conditions } },
  test: {
    include: ['{packages,plugins}/*/test/**/*.test.ts', 'test/**/*.test.ts'],
    testTimeout: 300_000,
    hookTimeout: 300_000,
    maxWorkers: '100%',
    reporters: ['default', './scripts/tally-reporter.js'],
  },
});
