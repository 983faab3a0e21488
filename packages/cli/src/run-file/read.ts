import { InputError, isInputError } from '@lapse/core';
import { parse, TomlError } from 'smol-toml';
import { readText } from './decode.js';
import { checkLimits, MOST_DEPTH } from './limits.js';
import { lineOf } from './lines.js';

export type Table = Record<string, unknown>;

const EXCERPT_MARGIN = 60;

/** What word processors, other locales and other languages leave in a line that does not parse. */
const CAUSES: [pattern: RegExp, advice: string][] = [
  [/\uFFFD/, 'it is not in UTF-8; save the file as UTF-8'],
  [/^\s*```/, 'it is a Markdown fence; remove it'],
  [/(?![ \t])[\p{Z}\p{Cf}]/u, 'it has a no-break or invisible space; type the line again'],
  [/[“”„‘’]/, 'it has typographic quotes; use " instead'],
  [/[−–—]/, 'it has a typographic dash; use - instead'],
  [/=\s*[+-]?\d+,\d/, 'write a number with a decimal point and no commas, as in 1000.5'],
  [/[=[,]\s*[+-]?(\.\d|\d+\.(?!\d))/, 'write digits on both sides of a point, as in 0.5 or 1.0'],
  [/=\s*[+-]?[\d.]+[dD][+-]?\d/, 'write an exponent with e, as in 1e-3'],
  [/=\s*(True|TRUE|False|FALSE)\b/, 'write true and false in lower case'],
  [
    /=\s*"[^"]*\\[^"\\bfnrt]/,
    "a backslash starts an escape; write a path with / or in 'single quotes'",
  ],
  [/=\s*(?!true|false)([a-zA-Z$(]|[\d.]+\s*[*/^])/, 'put text and formulas in quotes'],
];

function syntaxError({ message, line, column }: TomlError, text: string, path: string): Error {
  const content = text.split('\n')[line - 1] ?? '';
  const from = Math.max(0, column - 1 - EXCERPT_MARGIN);
  const shown = content.slice(from, column + EXCERPT_MARGIN);
  const [reason] = message.split('\n');
  const advice = /excessively nested/.test(reason)
    ? `the limit is ${MOST_DEPTH} levels`
    : CAUSES.find(([pattern]) => pattern.test(shown.split('#')[0]))?.[1];
  const excerpt = `    ${shown.replace(/\p{Cc}/gu, ' ')}\n    ${' '.repeat(column - 1 - from)}^`;
  return new InputError(`${path}:${line}: ${reason}${advice ? `; ${advice}` : ''}\n${excerpt}`);
}

export function readToml(path: string): { text: string; table: Table } {
  const text = readText(path);
  try {
    const table = parse(text, { maxDepth: MOST_DEPTH });
    checkLimits(table);
    return { text, table };
  } catch (error) {
    if (error instanceof TomlError) throw syntaxError(error, text, path);
    if (!isInputError(error)) throw error;
    const [keys] = error.paths;
    const place = [path, lineOf(text, keys)].filter(Boolean).join(':');
    throw new InputError([place, keys.join('.'), error.message].filter(Boolean).join(': '));
  }
}
