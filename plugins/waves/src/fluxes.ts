/** What the waves carry away (Ruiz et al. 2008). */
import { dot, sphereQuadrature, spinHarmonic } from '@lapse/numerics';
import type { Radiation } from './infinity.js';
import { indexOf, modesOf, type Signal } from './modes.js';
import { accumulator } from './sampling.js';

export interface Losses {
  readonly energy: number;
  readonly momentum: number[];
  readonly angularMomentum: number[];
}

type Complex = readonly [number, number];

export function lossesOf({ news, strain }: Radiation): Losses {
  const modes = modesOf(news);
  const accumulate = accumulator(news.times);
  const total = (values: Float64Array): number => (accumulate(values).at(-1) ?? 0) / (16 * Math.PI);
  /** ∫ conj(a) b dt / 16π. */
  const overlap = (a: Signal, b: Signal): Complex => [
    total(a.real.map((re, n) => re * b.real[n] + a.imaginary[n] * b.imaginary[n])),
    total(a.real.map((re, n) => re * b.imaginary[n] - a.imaginary[n] * b.real[n])),
  ];

  // The energy per solid angle is |r ḣ|²/16π, and the momentum is its first moment.
  const nodes = sphereQuadrature(modes[modes.length - 1][0] + 2);
  const energies = nodes.map(({ theta, phi }) => {
    const [re, im] = [0, 1].map(() => new Float64Array(news.times.length));
    modes.forEach(([l, m], at) => {
      const [[c, s], { real, imaginary }] = [spinHarmonic(-2, l, m, theta, phi), news.signals[at]];
      for (let n = 0; n < re.length; n++) {
        re[n] += c * real[n] - s * imaginary[n];
        im[n] += s * real[n] + c * imaginary[n];
      }
    });
    return total(re.map((part, n) => part ** 2 + im[n] ** 2));
  });
  const moment = (axis: number): number =>
    dot(
      energies,
      nodes.map(({ weight, direction }) => weight * direction[axis]),
    );

  // J = im ∫ conj(ḣ) L h dt / 16π, where L acts on the order m as in quantum mechanics.
  const angularMomentum = [0, 0, 0];
  modes.forEach(([l, m], at) => {
    angularMomentum[2] += m * overlap(news.signals[at], strain.signals[at])[1];
    for (const step of [1, -1].filter((each) => Math.abs(m + each) <= l)) {
      const ladder = Math.sqrt(l * (l + 1) - m * (m + step)) / 2;
      const [re, im] = overlap(news.signals[indexOf([l, m + step])], strain.signals[at]);
      angularMomentum[0] += ladder * im;
      angularMomentum[1] -= ladder * step * re;
    }
  });
  const energy = dot(
    energies,
    nodes.map(({ weight }) => weight),
  );
  return { energy, momentum: [0, 1, 2].map(moment), angularMomentum };
}
