/** The equations, linearised about a background, as a matrix. */
import { InputError } from '@lapse/core';
import { complexOver, doubles, type Arithmetic, type Complex } from '@lapse/numerics';
import { evaluate, multiply, substituteFields, type Expr } from '@lapse/tensor';
import { Line } from '../basis/line.js';
import type { Layout } from '../layout.js';
import {
  isComplexLinear,
  linearise,
  mentions,
  partnerOf,
  type LinearTerm,
} from '../symbolic/linearise.js';
import { tabulate } from '../symbolic/tabulate.js';

export interface Linearisation {
  /** The components that are solved for; a real part may stand for its complex field. */
  readonly unknowns: readonly string[];
  readonly terms: readonly (LinearTerm & { readonly isImaginary: boolean })[];
}

/** A background may miss the equations by this share of their terms. */
const STATIONARY = 1e-8;

export function lineariseAbout(
  { rates, components, genericPlaces }: Layout,
  background: readonly Expr[],
): Linearisation {
  if (mentions(rates, 't')) throw new InputError('equations that depend on time have no spectrum');
  const onBackground = substituteFields((name) => background[components.indexOf(name)]);
  const terms = linearise(rates).map((term) => ({
    ...term,
    coefficient: onBackground(term.coefficient),
  }));
  rates.forEach((rate, target) => {
    const parts = terms
      .filter((term) => term.target === target)
      .map(({ coefficient, leaf }) => multiply(coefficient, onBackground(leaf)));
    for (const x of genericPlaces) {
      const [miss, ...sizes] = evaluate([onBackground(rate), ...parts], { x, y: 1 / Math.PI }).map(
        Math.abs,
      );
      if (miss > STATIONARY * Math.max(1e-6, ...sizes))
        throw new InputError(
          `the background is not stationary: dt(${components[target]}) is of size ${miss.toPrecision(2)}`,
          [['initial_data']],
        );
    }
  });
  if (!isComplexLinear(terms, components, genericPlaces))
    return { unknowns: components, terms: terms.map((term) => ({ ...term, isImaginary: false })) };
  const unknowns = components.filter((name) => name.startsWith('Re'));
  const ofUnknowns = terms.filter(({ leaf }) => unknowns.includes(leaf.name));
  return {
    unknowns,
    terms: ofUnknowns.map((term) => {
      const name = components[term.target];
      const isImaginary = !unknowns.includes(name);
      return {
        ...term,
        isImaginary,
        target: unknowns.indexOf(isImaginary ? (partnerOf(name, components) as string) : name),
      };
    }),
  };
}

/** The line leaves the real axis at the angle `rotation`. */
function rotatedLine<T>(real: Arithmetic<T>, { line }: Layout, rotation: number): Line<Complex<T>> {
  const [re, im] = [Math.cos, Math.sin].map((part) => real.of(part(rotation)));
  return new Line(complexOver(real), line, [re, im]);
}

/** Refuses coefficients that are singular on the grid, or cannot be continued to complex x. */
export function checkCoefficients(
  layout: Layout,
  { terms }: Linearisation,
  rotation: number,
): void {
  const coefficients = terms.map(({ coefficient }) => coefficient);
  try {
    tabulate(
      complexOver(doubles),
      coefficients,
      rotatedLine(doubles, layout, rotation).nodes,
      layout.ys,
    );
  } catch (error) {
    throw error instanceof RangeError
      ? new InputError(error.message, [['task', 'rotation']])
      : error;
  }
}

/** Its rows. */
export function operatorMatrix<T>(
  real: Arithmetic<T>,
  layout: Layout,
  { unknowns, terms }: Linearisation,
  rotation: number,
): Complex<T>[][] {
  type Z = Complex<T>;
  const numbers = complexOver(real);
  const { of, add, multiply: times } = numbers;
  const [zero, one, unit]: Z[] = [of(0), of(1), [real.of(0), real.of(1)]];
  const { xs, ys, points, sphere } = layout;
  const line = rotatedLine(real, layout, rotation);
  const identity = (nodes: readonly number[]): Z[][] =>
    nodes.map((_, i) => nodes.map((_, j) => (i === j ? one : zero)));
  const slopes = line.derivative();
  const radial = [identity(xs)];
  const alongX = (order: number): Z[][] =>
    (radial[order] ??= slopes.map(({ first, weights }) =>
      xs.map((_, j) =>
        weights.reduce(
          (sum, weight, k) => add(sum, times(weight, alongX(order - 1)[first + k][j])),
          zero,
        ),
      ),
    ));
  const angular = [
    identity(ys),
    ...(sphere ? [1, 2].map((order) => sphere.derivative(numbers, order)) : []),
  ];

  const matrix = Array.from({ length: unknowns.length * points }, () =>
    Array<Z>(unknowns.length * points).fill(zero),
  );
  const tables = tabulate(
    numbers,
    terms.map(({ coefficient }) => coefficient),
    line.nodes,
    ys,
  );
  terms.forEach(({ target, leaf, isImaginary }, term) => {
    const [inX, inY] = [alongX(leaf.derivative[0]), angular[leaf.derivative[1]]];
    const start = unknowns.indexOf(leaf.name) * points;
    tables[term].forEach((value, point) => {
      const row = matrix[target * points + point];
      inY[Math.floor(point / xs.length)].forEach((across, j) => {
        if (across === zero) return;
        const factor = times(isImaginary ? times(unit, value) : value, across);
        inX[point % xs.length].forEach((along, i) => {
          const column = start + j * xs.length + i;
          if (along !== zero) row[column] = add(row[column], times(factor, along));
        });
      });
    });
  });
  return matrix;
}
