/** Where the files of this Lapse lie: in a checkout, in the whole package, or in this one alone. */
import { existsSync } from 'node:fs';
import { createRequire } from 'node:module';
import { basename, dirname, join } from 'node:path';

/** The folder of a Lapse package, whose entry lies in `src` or in `dist`. */
export const packageFolder = (name: string): string =>
  dirname(dirname(createRequire(import.meta.url).resolve(name)));

const OWN = packageFolder('@lapse/cli');

/** The root of the repository, if that is where this Lapse runs from. */
export const CHECKOUT = basename(dirname(OWN)) === 'packages' ? join(OWN, '../..') : undefined;

export const TEMPLATES = join(OWN, 'templates');

export function examplesFolder(): string {
  const homes = CHECKOUT ? [CHECKOUT] : [OWN, join(OWN, '../../..')];
  const folder = homes.map((home) => join(home, 'examples')).find(existsSync);
  if (!folder) throw new Error('the examples are missing from this installation');
  return folder;
}
