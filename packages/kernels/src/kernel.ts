/** A kernel is a loop over a box of points, described without reference to any back end. */
import { element, symbol, type Expr } from '@lapse/tensor';
import type { TableAccess } from './tables.js';

export type Triple = readonly [x: number, y: number, z: number];

/** Distances between neighbouring entries of an array, in doubles. */
export type Strides = readonly [component: number, x: number, y: number, z: number];

/** One component of a named array, at an offset from the current point. */
export const entry = (
  array: string,
  component: number,
  offset: readonly number[] = [0, 0, 0],
): Expr => element(array, [component, ...offset]);

/** In a double-double kernel, the array or scalar that holds what the one named has rounded off. */
export const lowPart = (name: string): string => `${name}.low`;

export const SCRATCH = 'scratch';

/** A value that one pass leaves for later passes at the same point. */
export const scratch = (slot: number): Expr => element(SCRATCH, [slot]);

export const LINE = 'line';

/** How far along x a `line` value can be read, and a `widened` pass extends. */
export const LINE_REACH = 4;

/** Like `scratch`, but it can be read at neighbouring points along x if a `widened` pass wrote it. */
export const line = (slot: number, offset = 0): Expr => element(LINE, [slot, offset]);

/** As a target, it keeps nothing: the value is just computed at that place in the pass. */
export const NOWHERE = element('nowhere', []);

/** The integer position of the current point. Every other symbol is a scalar set from outside. */
export const POSITION: readonly Expr[] = ['#i', '#j', '#k'].map(symbol);

export type Assignment = readonly [target: Expr, value: Expr];

/** A small loop along x. All its reads of arrays come before its writes to them. */
export interface Pass {
  readonly assignments: readonly Assignment[];
  /** The pass is skipped while this scalar is zero. */
  readonly when?: Expr;
  /** Makes `run` report whether the pass wrote a value that is not finite. */
  readonly watched?: boolean;
  /** Also covers `LINE_REACH` points beyond each end. It may write only `line` values. */
  readonly widened?: boolean;
  /** Entries that later points will need, to be fetched into cache during this pass. */
  readonly prefetch?: readonly Expr[];
  /** In place of assignments; `tablePass` makes such a pass. */
  readonly access?: TableAccess;
}

export interface Kernel {
  readonly name: string;
  /** They take turns on each piece of a row, so that scratch values stay in cache. */
  readonly passes: readonly Pass[];
  /** Allows any stride along x, at the price of working on one point at a time. */
  readonly strided?: boolean;
  /**
   * In `double-double` each array and scalar comes with its `lowPart`, a number that is the rounding
   * of a small fraction stands for that fraction, and there are no transcendental functions.
   */
  readonly precision?: 'double' | 'double-double';
  /** Strides known in advance, by array. They become constants in the code, which is faster. */
  readonly strides?: Readonly<Record<string, Strides>>;
}
