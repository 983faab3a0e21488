import { defineConfig } from 'tsup';

// Shared by every package. Declarations come from `tsc`, into dist/types.
export default defineConfig({
  format: 'esm',
  target: 'node20',
  sourcemap: true,
  clean: ['!types/**'],
  removeNodeProtocol: false,
  silent: true,
});
