/** Finds the line on which a key was written. The TOML parser does not keep positions. */
import type { KeyPath } from '@lapse/core';

const KEY = String.raw`(?:[\w-]+|"[^"]*"|'[^']*')`;
const DOTTED = String.raw`${KEY}(?:\s*\.\s*${KEY})*`;
const HEADER = new RegExp(String.raw`^\s*\[(\[?)\s*(${DOTTED})\s*\]\]?\s*(?:#.*)?$`);
const ASSIGNMENT = new RegExp(String.raw`^\s*(${DOTTED})\s*=`);

export const splitKey = (dotted: string): string[] =>
  (dotted.match(new RegExp(KEY, 'g')) ?? []).map((key) => key.replace(/^["']|["']$/g, ''));

/** The line, counted from 1, of the key or else of the closest table or key around it. */
export function lineOf(text: string, path: KeyPath): number | undefined {
  const counts = new Map<string, number>();
  let table: KeyPath = [];
  let best: { line: number; depth: number } | undefined;
  text.split(/\r?\n/).forEach((line, at) => {
    const [header, assignment] = [HEADER.exec(line), ASSIGNMENT.exec(line)];
    if (header) {
      const keys = splitKey(header[2]);
      if (header[1]) counts.set(keys.join('.'), (counts.get(keys.join('.')) ?? -1) + 1);
      table = keys.flatMap((key, n) =>
        [key, counts.get(keys.slice(0, n + 1).join('.')) ?? []].flat(),
      );
    } else if (!assignment) {
      return;
    }
    const here = [...table, ...(assignment && !header ? splitKey(assignment[1]) : [])];
    const depth = Math.min(here.length, path.length);
    const matches = here.slice(0, depth).every((key, n) => key === path[n]);
    if (matches && depth > (best?.depth ?? 0)) best = { line: at + 1, depth };
  });
  return best?.line;
}
