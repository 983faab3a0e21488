/** Text in the tensor language, and errors that point into it. */

export interface Source {
  readonly text: string;
  /** The file and line on which the text starts, when it was written in a program. */
  readonly origin?: { readonly file: string; readonly line: number };
}

export class EquationError extends Error {
  override readonly name = 'EquationError';

  constructor(
    readonly reason: string,
    source: Source,
    at: number,
  ) {
    super(`${reason}\n${excerpt(source, at)}`);
  }
}

const EXCERPT_MARGIN = 80;

function excerpt({ text, origin }: Source, at: number): string {
  const before = text.slice(0, at).split('\n');
  const head = (before.at(-1) ?? '').trimStart().slice(-EXCERPT_MARGIN);
  const tail = text.slice(at, at + EXCERPT_MARGIN).split('\n')[0];
  const place = origin ? `  at ${origin.file}:${origin.line + before.length - 1}\n` : '';
  return `${place}    ${head}${tail}\n    ${' '.repeat(head.length)}^`;
}

/** Where the function `depth` frames above the caller was called from. */
export function callSite(depth: number): Source['origin'] {
  const frame = new Error().stack?.split('\n')[depth + 2] ?? '';
  const match = /(?:\(|at )(?:file:\/\/)?([^()]+):(\d+):\d+\)?$/.exec(frame);
  return match ? { file: match[1].replaceAll('%20', ' '), line: Number(match[2]) } : undefined;
}
