import { ConvergenceError } from './errors.js';
import { findRoot } from './roots.js';
import { addScaled } from './vectors.js';

export interface OdeProblem {
  /** dy/dt. */
  readonly rate: (t: number, y: Float64Array) => ArrayLike<number>;
  readonly start: number;
  /** May lie before `start`. */
  readonly end: number;
  readonly initial: ArrayLike<number>;
  /** The relative error allowed in each step; by default 1e-10. */
  readonly tolerance?: number;
  /** The absolute error allowed in each step; by default `tolerance` / 100. */
  readonly absoluteTolerance?: number;
  readonly maxStep?: number;
  /** The integration ends where this changes sign. */
  readonly stopAt?: (t: number, y: Float64Array) => number;
}

export interface OdeSolution {
  /** The start and the end of every step. */
  readonly times: readonly number[];
  readonly end: number;
  readonly final: Float64Array;
  /** Whether `stopAt` ended it. */
  readonly stopped: boolean;
  /** The solution at any time between the start and `end`. */
  at(t: number): Float64Array;
}

// Dormand and Prince (1980), with the interpolant of Shampine (1986).
const NODES = [1 / 5, 3 / 10, 4 / 5, 8 / 9, 1, 1];
const STAGES = [
  [1 / 5],
  [3 / 40, 9 / 40],
  [44 / 45, -56 / 15, 32 / 9],
  [19372 / 6561, -25360 / 2187, 64448 / 6561, -212 / 729],
  [9017 / 3168, -355 / 33, 46732 / 5247, 49 / 176, -5103 / 18656],
  [35 / 384, 0, 500 / 1113, 125 / 192, -2187 / 6784, 11 / 84],
];
const ERROR = [71 / 57600, 0, -71 / 16695, 71 / 1920, -17253 / 339200, 22 / 525, -1 / 40];
const BULGE = [
  -12715105075 / 11282082432,
  0,
  87487479700 / 32700410799,
  -10690763975 / 1880347072,
  701980252875 / 199316789632,
  -1453857185 / 822651844,
  69997945 / 29380423,
];
const MAX_STEPS = 1e6;

type Piece = (t: number) => Float64Array;

/** Integrates dy/dt = rate(t, y) at fifth order with adaptive steps. Not for stiff problems. */
export function integrateOde(problem: OdeProblem): OdeSolution {
  const { rate, start, end, stopAt, tolerance = 1e-10, maxStep = Infinity } = problem;
  const { absoluteTolerance = tolerance / 100 } = problem;
  const direction = Math.sign(end - start);
  const times = [start];
  const pieces: Piece[] = [];
  let y: Float64Array = Float64Array.from(problem.initial);
  let t = start;
  let slope = Float64Array.from(rate(t, y));
  let size = 1e-6 * Math.min(Math.abs(end - start), Math.max(1, Math.abs(start)));
  let side = Math.sign(stopAt?.(t, y) ?? 0);
  let stopped = false;

  while (t !== end && !stopped) {
    size = Math.min(size, maxStep);
    const next = size >= Math.abs(end - t) ? end : t + direction * size;
    const h = next - t;
    if (h === 0 || pieces.length >= MAX_STEPS) {
      throw new ConvergenceError(`a differential equation is singular or stiff near ${t}`);
    }
    const slopes = [slope];
    let trial = y;
    for (const [stage, weights] of STAGES.entries()) {
      trial = combine(slopes, weights, h, y.slice());
      slopes.push(Float64Array.from(rate(t + NODES[stage] * h, trial)));
    }
    const error = combine(slopes, ERROR, h).reduce((worst, each, i) => {
      const allowed = absoluteTolerance + tolerance * Math.max(Math.abs(y[i]), Math.abs(trial[i]));
      return Math.max(worst, Math.abs(each) / allowed);
    }, 0);
    size *= Number.isNaN(error) ? 0.2 : Math.min(5, Math.max(0.2, 0.9 * error ** -0.2));
    if (!(error <= 1)) continue;

    const piece = interpolant(t, h, y, trial, slopes);
    const now = Math.sign(stopAt?.(next, trial) ?? 0);
    stopped = side !== 0 && now !== side;
    t = stopAt && stopped ? findRoot((time) => stopAt(time, piece(time)), t, next) : next;
    [y, slope, side] = [stopped ? piece(t) : trial, slopes[6], now];
    times.push(t);
    pieces.push(piece);
  }

  const at = (time: number): Float64Array => {
    if (pieces.length === 0) return y.slice();
    let [low, high] = [0, pieces.length - 1];
    while (low < high) {
      const middle = (low + high) >> 1;
      if (direction * (time - times[middle + 1]) > 0) low = middle + 1;
      else high = middle;
    }
    return pieces[low](time);
  };
  return { times, end: t, final: y, stopped, at };
}

function combine(
  slopes: readonly Float64Array[],
  weights: readonly number[],
  h: number,
  sum: Float64Array = new Float64Array(slopes[0].length),
): Float64Array {
  weights.forEach((weight, k) => addScaled(sum, h * weight, slopes[k]));
  return sum;
}

/** The cubic that matches values and slopes at both ends, plus a quartic that vanishes there. */
function interpolant(
  start: number,
  h: number,
  before: Float64Array,
  after: Float64Array,
  slopes: readonly Float64Array[],
): Piece {
  const [first, last, bulge] = [slopes[0], slopes[6], combine(slopes, BULGE, h)];
  return (t) => {
    const s = (t - start) / h;
    return before.map((y, i) => {
      const change = after[i] - y;
      const bend = (1 - s) * (h * first[i] - change) + s * (change - h * last[i]);
      return (1 - s) * y + s * after[i] + s * (1 - s) * (bend + s * (1 - s) * bulge[i]);
    });
  };
}
