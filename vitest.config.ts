import { defineConfig } from 'vitest/config';

// `npm test` builds first, and tests the built packages, which also load and run faster. Plain
// `npx vitest` imports their TypeScript source; then only worker threads and the command use dist.
export default defineConfig(({ mode }) => {
  const conditions = mode === 'built' ? [] : ['lapse-source'];
  return {
    resolve: { conditions },
    ssr: { resolve: { conditions } },
    test: {
      include: ['{packages,plugins}/*/test/**/*.test.ts', 'test/**/*.test.ts'],
      server: { deps: { external: [/\/(packages|plugins)\/[^/]+\/dist\//] } },
      testTimeout: 300_000,
      hookTimeout: 300_000,
      maxWorkers: '100%',
      reporters: ['default', './scripts/tally-reporter.js'],
    },
  };
});
