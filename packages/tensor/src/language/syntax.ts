/** The syntax tree of the tensor language. `at` is an offset into the source text. */
import type { Symmetry } from '../field.js';

export interface Index {
  readonly label: string;
  readonly up: boolean;
}

/** A name with indices, such as `K_ij`, or `K_(ij)` where it is declared symmetric. */
export interface Reference {
  readonly kind: 'reference';
  readonly at: number;
  readonly name: string;
  readonly indices: readonly Index[];
  readonly symmetries: readonly Symmetry[];
}

/** `exp(x)`, `d_i(alpha)` with indices before the brackets, or `ricci(g)_ij` with them after. */
export interface Application {
  readonly kind: 'application';
  readonly at: number;
  readonly name: string;
  readonly before: readonly Index[];
  readonly args: readonly Term[];
  readonly after: readonly Index[];
}

export type Term =
  | Reference
  | Application
  | { readonly kind: 'number'; readonly at: number; readonly value: number }
  | {
      readonly kind: 'sum';
      readonly at: number;
      readonly terms: readonly { readonly sign: 1 | -1; readonly term: Term }[];
    }
  | {
      readonly kind: 'product';
      readonly at: number;
      readonly factors: readonly { readonly divides: boolean; readonly term: Term }[];
    }
  | { readonly kind: 'power'; readonly at: number; readonly base: Term; readonly exponent: Term };

export type Statement =
  | {
      readonly kind: 'fields';
      readonly fields: readonly Reference[];
      readonly axial: boolean;
      readonly complex: boolean;
    }
  | { readonly kind: 'metric'; readonly metric: Reference }
  | { readonly kind: 'derivative'; readonly name: string; readonly metric: Reference }
  | {
      readonly kind: 'definition';
      /** `export`, `constraint`, or nothing for a name private to its equations. */
      readonly modifier?: string;
      readonly target: Reference;
      readonly value: Term;
    }
  | {
      readonly kind: 'equation';
      /** What wraps the field on the left, such as `dt` or `project`. */
      readonly operator: string;
      readonly target: Reference;
      readonly value: Term;
    };
