/**
 * Module hooks for outside plugins. They run TypeScript as it is, and give every plugin the running
 * Lapse's own packages, whatever its folder has or lacks.
 */
import { existsSync, readFileSync } from 'node:fs';
import type { LoadHook, ResolveHook } from 'node:module';
import { fileURLToPath } from 'node:url';

const LAPSE_PACKAGE = /^(?:@lapse\/|lapse\/|lapse$)/;
const TYPESCRIPT = /\.m?ts$/;
const MODULE_SYNTAX = /^\s*(?:import\s*[\w{*'"]|export\s)/m;

/** TypeScript names a neighbour by the file that it compiles to, or with no extension. */
function sourceOf(specifier: string, parent: string): string | undefined {
  const guesses = [specifier.replace(/js$/, 'ts'), `${specifier}.ts`, `${specifier}/index.ts`];
  return guesses.find((guess) => TYPESCRIPT.test(guess) && existsSync(new URL(guess, parent)));
}

export const resolve: ResolveHook = async (specifier, context, next) => {
  const { parentURL } = context;
  if (specifier.startsWith('lapse-plugin:')) {
    const { pathname, searchParams } = new URL(specifier);
    return next(pathname, { ...context, parentURL: searchParams.get('from') as string });
  }
  if (LAPSE_PACKAGE.test(specifier)) {
    const own = specifier === 'lapse' ? '@lapse/cli' : specifier.replace(/^@?/, '@');
    try {
      return await next(own, { ...context, parentURL: import.meta.url });
    } catch {
      return next(specifier, { ...context, parentURL });
    }
  }
  const isNeighbour = specifier.startsWith('.') && parentURL && TYPESCRIPT.test(parentURL);
  return next((isNeighbour && sourceOf(specifier, parentURL)) || specifier, context);
};

export const load: LoadHook = async (url, context, next) => {
  if (!url.startsWith('file:')) return next(url, context);
  const filePath = fileURLToPath(url);
  if (TYPESCRIPT.test(filePath)) {
    // It keeps every line where it is, so messages about equations point into the source.
    const { transform } = await import('sucrase');
    const { code } = transform(readFileSync(filePath, 'utf8'), {
      transforms: ['typescript'],
      disableESTransforms: true,
      filePath,
    });
    return { format: 'module', source: code, shortCircuit: true };
  }
  // A lone file should work whatever a package.json above it says about its type.
  if (filePath.endsWith('.js') && !url.includes('/node_modules/')) {
    const source = readFileSync(filePath, 'utf8');
    if (MODULE_SYNTAX.test(source)) return { format: 'module', source, shortCircuit: true };
  }
  return next(url, context);
};
