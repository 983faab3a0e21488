/** The kernels of multigrid that do not depend on the equations. */
import { RESULT, STATE } from '@lapse/grids/internal';
import { entry, span, type Assignment, type Kernel, type Pass } from '@lapse/kernels';
import { add, call, divide, multiply, subtract, sum, symbol, ZERO, type Expr } from '@lapse/tensor';

/** Of a neighbour, relative to its weight in the second derivative alone. */
const LEAST_WEIGHT = 0.1;

/** A pass that runs only in routines that set the scalar `mode` of that name. */
const inMode = (mode: string, value: Expr): Pass => ({
  when: symbol(mode),
  assignments: [[entry(RESULT, 0), value]],
});

/** From a cell's centre to its neighbours, as offsets: below and above along each axis. */
export const neighboursOf = (axes: readonly number[]): number[][] =>
  axes.flatMap((axis) => [-1, 1].map((step) => [0, 0, 0].with(axis, step)));

/** A Jacobi sweep, the same from a zero guess, or the defect. Weight 0 is the diagonal. */
function sweepKernel(axes: readonly number[]): Kernel {
  const terms = [[0, 0, 0], ...neighboursOf(axes)].map((offset, n) =>
    multiply(entry('weights', n), entry(STATE, 0, offset)),
  );
  const factor = divide(symbol('damping'), entry('weights', 0));
  const defect = subtract(entry('source', 0), sum(terms));
  return {
    name: 'multigrid sweep',
    passes: [
      inMode('starts', multiply(factor, entry('source', 0))),
      inMode('sweeps', add(entry(STATE, 0), multiply(factor, defect))),
      inMode('checks', defect),
    ],
  };
}

/** The array that holds, for each cell along an axis, the numbers of `geometryOf`. */
export const geometryArray = (axis: number): string => `geometry${axis}`;

/**
 * Turns the coefficients of Σ (a ∂² + b ∂) + c, which are c and then a and b for each axis, into
 * stencils. A potential of the wrong sign is left to GMRES, so that smoothing stays stable.
 */
function weightsKernel(axes: readonly number[]): Kernel {
  const coefficient = (n: number): Expr => entry(`coefficient${n}`, 0);
  const diagonal = [call('min', coefficient(0), symbol('ceiling'))];
  const assignments = axes.flatMap((axis, n) => {
    const [second, first] = [coefficient(2 * n + 1), coefficient(2 * n + 2)];
    const [across, ...perSide] = span(0, 6).map((at) => entry(geometryArray(axis), at));
    const sides = [-1, 1].map((sign, side) => {
      const [curvature, inside, folded] = perSide.slice(3 * side);
      const plain = multiply(second, curvature);
      const weight = add(plain, multiply(sign, multiply(first, across)));
      const shortfall = multiply(inside, subtract(multiply(LEAST_WEIGHT, plain), weight));
      return { weight, shortfall, folded };
    });
    // Where first derivatives dominate, added diffusion keeps both weights positive.
    const lift = call('max', call('max', sides[0].shortfall, sides[1].shortfall), ZERO);
    return sides.map(({ weight, folded }, side): Assignment => {
      diagonal.push(multiply(add(weight, lift), subtract(folded, 1)));
      return [entry(RESULT, 2 * n + 1 + side), add(weight, lift)];
    });
  });
  assignments.push([entry(RESULT, 0), sum(diagonal)]);
  return { name: 'multigrid weights', strided: true, passes: [{ assignments }] };
}

/** Sets or adds the point that lies `weight` of the way from `first` to `second`. */
function transferKernel(): Kernel {
  const [first, second, weight] = ['first', 'second', 'weight'].map((name) => entry(name, 0));
  const value = add(first, multiply(weight, subtract(second, first)));
  const passes = [inMode('sets', value), inMode('adds', add(entry(RESULT, 0), value))];
  return { name: 'multigrid transfer', strided: true, passes };
}

/** Writes a x + b y, and totals its product with `against`, its square and its largest size. */
function combinationKernel(): Kernel {
  const value = add(multiply(symbol('a'), entry('x', 0)), multiply(symbol('b'), entry('y', 0)));
  const [dot, square, largest] = span(0, 2).map((n) => entry('totals', n));
  const assignments: Assignment[] = [
    [entry(RESULT, 0), value],
    [dot, add(dot, multiply(value, entry('against', 0)))],
    [square, add(square, multiply(value, value))],
    [largest, call('max', largest, call('abs', value))],
  ];
  return { name: 'vector combination', passes: [{ assignments }] };
}

export type MultigridKernels = Record<'sweep' | 'weights' | 'transfer' | 'combination', Kernel>;

export const multigridKernels = (axes: readonly number[]): MultigridKernels => ({
  sweep: sweepKernel(axes),
  weights: weightsKernel(axes),
  transfer: transferKernel(),
  combination: combinationKernel(),
});
