/** Equations as written: parsed at once, and given meaning later by a `Scope`. */
import { constant, toExpr, type Operand } from '../scalar/build.js';
import { isExpr, type Expr } from '../scalar/node.js';
import { scalar, SPACE, SPACETIME, UPPER, type Space, type Tensor } from '../tensor.js';
import { parseStatements } from './parser.js';
import { callSite, type Source } from './source.js';
import type { Statement } from './syntax.js';

/** A value given to equations by name. A list of three is a vector, with its index up. */
export type Binding = Operand | readonly Operand[] | Tensor | BoundFunction;
/** It is called by its name, with scalar arguments. */
export type BoundFunction = (...args: Expr[]) => Expr;
export type Bindings = Readonly<Record<string, Binding>>;

/** Index letters by the space they range over. `x`, `y`, `z` and `t` are fixed values. */
export type IndexLetters = Readonly<Record<string, Space>>;

export const STANDARD_LETTERS: IndexLetters = { ijklmnpqrsuvw: SPACE, abcdefghμνρσλ: SPACETIME };

export interface Passage {
  readonly source: Source;
  readonly statements: readonly Statement[];
  readonly bindings: Bindings;
  readonly letters: IndexLetters;
}

export interface Equations {
  readonly passages: readonly Passage[];
}

/** `${other}` on a line of its own includes other equations. */
export type EquationsTag = (text: TemplateStringsArray, ...included: Equations[]) => Equations;

/** Parses equations from text that is not a template, such as a value in a run file. */
export function parseEquations(
  source: string | Source,
  bindings: Bindings = {},
  letters: IndexLetters = {},
): Equations {
  const text = typeof source === 'string' ? { text: source } : source;
  const statements = parseStatements(text);
  return { passages: [{ source: text, statements, bindings, letters }] };
}

export const joinEquations = (...parts: Equations[]): Equations => ({
  passages: parts.flatMap((part) => part.passages),
});

/**
 * Equations in tensor notation, as a template. Values come in by name, never as text:
 *
 *     equations({ eta })`dt(beta^i) = Gt^i - eta beta^i`
 */
export function equations(text: TemplateStringsArray, ...included: Equations[]): Equations;
export function equations(bindings: Bindings, letters?: IndexLetters): EquationsTag;
export function equations(
  first: TemplateStringsArray | Bindings,
  ...rest: (Equations | IndexLetters | undefined)[]
): Equations | EquationsTag {
  if (Array.isArray(first)) {
    return fromTemplate(first as unknown as TemplateStringsArray, rest as Equations[], {});
  }
  return (text, ...included) =>
    fromTemplate(text, included, first as Bindings, rest[0] as IndexLetters | undefined);
}

function fromTemplate(
  text: TemplateStringsArray,
  included: Equations[],
  bindings: Bindings,
  letters?: IndexLetters,
): Equations {
  if (!included.every((part) => Array.isArray(part?.passages))) {
    throw new TypeError(
      'only equations can be included with ${…}; pass values by name: equations({ value })`…`',
    );
  }
  const source = { text: text.raw.join(''), origin: callSite(2) };
  return joinEquations(...included, parseEquations(source, bindings, letters));
}

export function bindingToTensor(binding: Binding): Tensor {
  if (typeof binding === 'number') return scalar(constant(binding));
  if (typeof binding === 'function') throw new TypeError('only equations can be given a function');
  if (isExpr(binding)) return scalar(binding);
  if ('slots' in binding) return binding;
  if (binding.length !== 3) throw new TypeError(`a vector has 3 components, not ${binding.length}`);
  return { slots: [UPPER], components: binding.map(toExpr) };
}

/** The equations as their author wrote them, without the surrounding indentation. */
export function showEquations({ passages }: Equations): string {
  const dedent = (text: string): string => {
    const lines = text
      .replace(/^\s*\n/, '')
      .trimEnd()
      .split('\n');
    const indent = Math.min(
      ...lines.filter((line) => line.trim()).map((line) => line.search(/\S/)),
    );
    return lines.map((line) => line.slice(indent)).join('\n');
  };
  return passages.map(({ source }) => dedent(source.text)).join('\n\n');
}
