/** Sums of damped sinusoids, by variable projection: only the frequencies are searched for. */
import { ConvergenceError } from '../errors.js';
import { leastSquares } from '../linear.js';
import { Matrix } from '../matrix.js';
import { dot, norm } from '../vectors.js';
import { minimiseResiduals } from './minimise.js';

export interface Signal {
  /** Ascending; they need not be evenly spaced. */
  readonly times: ArrayLike<number>;
  readonly real: ArrayLike<number>;
  readonly imaginary?: ArrayLike<number>;
}

/** A exp(−iω (t − t₀)), or its real part in a real signal; t₀ is the first time. */
export interface Sinusoid {
  /** ω as `[re, im]`; a decaying mode has im < 0. In a real signal, re ≥ 0. */
  readonly frequency: [number, number];
  readonly amplitude: [number, number];
}

export interface SinusoidFit {
  /** The one that holds most of the signal comes first. */
  readonly modes: Sinusoid[];
  /** The norm of what the fit leaves, over that of the signal less its background. */
  readonly residual: number;
}

export interface SinusoidOptions {
  /** How many sinusoids, overtones included; by default 1. */
  readonly modes?: number;
  /** The terms of a polynomial fitted along with them: 1 is an offset, 2 also a drift. */
  readonly background?: number;
}

/** Times run from 0 to 1, and imaginary parts follow the real ones. */
interface Samples {
  readonly times: Float64Array;
  readonly values: Float64Array;
  readonly background: number;
}

/** A little regularisation keeps the amplitudes finite when two trial frequencies meet. */
const RIDGE = 1e-13;

/** The shapes that the real and the imaginary part of an amplitude multiply. */
function shapesOf({ times, values }: Samples, shape: (t: number) => number[]): Float64Array[] {
  const pair = [new Float64Array(values.length), new Float64Array(values.length)];
  times.forEach((t, at) => {
    const [re, im] = shape(t);
    [pair[0][at], pair[1][at]] = [re, -im];
    if (values.length > times.length)
      [pair[0][times.length + at], pair[1][times.length + at]] = [im, re];
  });
  return pair;
}

/** The best amplitudes for the frequencies re₀, im₀, re₁, …; and what they leave. */
function project(
  samples: Samples,
  frequencies: ArrayLike<number>,
): { shapes: Float64Array[]; amplitudes: Float64Array; residuals: Float64Array } {
  const { values, background } = samples;
  const shapes: Float64Array[] = [];
  for (let at = 0; at < frequencies.length; at += 2) {
    const [re, im] = [frequencies[at], Math.min(frequencies[at + 1], 100)];
    const mode = (t: number): number[] => {
      const size = Math.exp(im * t);
      return [size * Math.cos(re * t), -size * Math.sin(re * t)];
    };
    shapes.push(...shapesOf(samples, mode));
  }
  for (let power = 0; power < background; power++)
    shapes.push(...shapesOf(samples, (t) => [(2 * t - 1) ** power, 0]));

  const [rows, count] = [values.length, shapes.length];
  const matrix = new Matrix(rows + count, count);
  const sizes = shapes.map((shape) => Math.max(1, norm(shape)));
  shapes.forEach((shape, j) => {
    shape.forEach((entry, i) => (matrix.data[i * count + j] = entry / sizes[j]));
    matrix.data[(rows + j) * count + j] = RIDGE;
  });
  const target = new Float64Array(rows + count);
  target.set(values);
  const scaled = count > 0 ? leastSquares(matrix, target) : new Float64Array();
  const residuals = values.map((value, i) => value - dot(matrix.row(i), scaled));
  return { shapes, amplitudes: scaled.map((entry, j) => entry / sizes[j]), residuals };
}

/** For a few rates of decay, the frequency at which a signal is strongest. */
function peaksOf({ times }: Samples, values: Float64Array): number[][] {
  const count = Math.min(times.length, 2048);
  const [re, im] = [new Float64Array(count), new Float64Array(count)];
  times.forEach((t, at) => {
    const bin = Math.round(t * (count - 1));
    re[bin] += values[at];
    im[bin] += values[times.length + at] ?? 0;
  });
  const least = values.length > times.length ? 2 - 2 * count : 1;
  return [0, -5, -25].map((decay) => {
    let best = { power: -1, frequency: 0 };
    for (let quarter = least; quarter < 2 * count - 2; quarter++) {
      const frequency = (quarter * Math.PI) / 2;
      const size = Math.exp(decay / (count - 1));
      const [c, s] = [Math.cos, Math.sin].map((f) => size * f(frequency / (count - 1)));
      let [x, y] = [0, 0];
      for (let at = count - 1; at >= 0; at--) {
        const turned = x * c - y * s + re[at];
        y = x * s + y * c + im[at];
        x = turned;
      }
      if (x * x + y * y > best.power) best = { power: x * x + y * y, frequency };
    }
    return [best.frequency, decay];
  });
}

/** Adds one sinusoid, started from a peak in what is left or as an overtone, and refits them all. */
function withOneMore(samples: Samples, known: readonly number[]): number[] {
  const residualsAt = (trial: ArrayLike<number>): Float64Array => project(samples, trial).residuals;
  const guesses = peaksOf(samples, residualsAt(known));
  if (known.length > 0) {
    const fastest = Math.min(...known.filter((_, at) => at % 2 === 1));
    guesses.push([0.9 * known[0], 2 * fastest - 1]);
  }
  const fits = guesses.map((guess) => {
    const frequencies = [...minimiseResiduals(residualsAt, [...known, ...guess])];
    return { frequencies, misfit: norm(residualsAt(frequencies)) };
  });
  return fits.reduce((best, fit) => (fit.misfit < best.misfit ? fit : best)).frequencies;
}

/** Fits a real or complex signal in the sense of least squares. It needs no starting values. */
export function fitSinusoids(signal: Signal, options: SinusoidOptions = {}): SinusoidFit {
  const { modes: count = 1, background = 0 } = options;
  const given = Float64Array.from(signal.times);
  const needed = 4 * count + background + 1;
  if (given.length < needed)
    throw new ConvergenceError(`this fit needs ${needed} samples, and has ${given.length}`);
  const duration = given[given.length - 1] - given[0];
  const times = given.map((time) => (time - given[0]) / duration);
  const raw = Float64Array.from([
    ...Array.from(signal.real),
    ...Array.from(signal.imaginary ?? []),
  ]);
  const size = norm(project({ times, values: raw, background }, []).residuals);
  if (!(size > 1e-14 * norm(raw)))
    throw new ConvergenceError('the signal to be fitted does not vary, or is not finite');
  const samples = { times, values: raw.map((value) => value / size), background };

  let frequencies: number[] = [];
  while (frequencies.length < 2 * count) frequencies = withOneMore(samples, frequencies);
  if (!signal.imaginary) frequencies = frequencies.map((f, at) => (at % 2 ? f : Math.abs(f)));
  const { shapes, amplitudes, residuals } = project(samples, frequencies);
  const found = Array.from({ length: count }, (_, n) => {
    const [a, b] = [2 * n, 2 * n + 1];
    const share = norm(shapes[a].map((re, i) => re * amplitudes[a] + shapes[b][i] * amplitudes[b]));
    const mode: Sinusoid = {
      frequency: [frequencies[a] / duration, frequencies[b] / duration],
      amplitude: [amplitudes[a] * size, amplitudes[b] * size],
    };
    return { mode, share };
  });
  found.sort((a, b) => b.share - a.share);
  return { modes: found.map(({ mode }) => mode), residual: norm(residuals) };
}
