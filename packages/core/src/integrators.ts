/** The standard integrators. Later stages reuse earlier states, so no right-hand side is stored. */
import { z } from 'zod';
import type { Stage } from './integrator.js';
import { component } from './plugin.js';

const stage = (
  time: number,
  from: number,
  to: number,
  rate: number,
  ...increments: [number, number][]
): Stage => ({
  time,
  from,
  to,
  base: 0,
  increments,
  rate,
});

export const rk4 = component({
  kind: 'integrator',
  name: 'rk4',
  description: 'The classical fourth-order Runge-Kutta method',
  create: () => ({
    order: 4,
    stages: [
      stage(0, 0, 1, 1 / 2),
      stage(1 / 2, 1, 2, 1 / 2),
      stage(1 / 2, 2, 3, 1),
      stage(1, 3, 0, 1 / 6, [1, 1 / 3], [2, 2 / 3], [3, 1 / 3]),
    ],
  }),
});

export const heun = component({
  kind: 'integrator',
  name: 'heun',
  description:
    "Heun's second-order method, in two stages and two registers; waves need dissipation",
  create: () => ({ order: 2, stages: [stage(0, 0, 1, 1), stage(1, 1, 0, 1 / 2, [1, 1 / 2])] }),
});

export const sspRk3 = component({
  kind: 'integrator',
  name: 'ssp-rk3',
  description: 'Third-order strong-stability-preserving Runge-Kutta (Shu and Osher 1988)',
  create: () => ({
    order: 3,
    stages: [
      stage(0, 0, 1, 1),
      stage(1, 1, 2, 1 / 4, [1, 1 / 4]),
      stage(1 / 2, 2, 0, 2 / 3, [2, 2 / 3]),
    ],
  }),
});

export const crankNicolson = component({
  kind: 'integrator',
  name: 'iterated-crank-nicolson',
  description: 'Second-order iterated Crank-Nicolson (Teukolsky 2000)',
  options: z.object({
    iterations: z
      .literal([2, 3, 6, 7])
      .default(2)
      .describe('corrections after the first guess; other counts are unstable for waves'),
  }),
  create({ iterations }) {
    const midpoint = (n: number): number => (n === 0 ? 0 : 2 - (n % 2));
    const guesses = Array.from({ length: iterations }, (_, n) =>
      stage(n === 0 ? 0 : 1 / 2, midpoint(n), midpoint(n + 1), 1 / 2),
    );
    return { order: 2, stages: [...guesses, stage(1 / 2, midpoint(iterations), 0, 1)] };
  },
});

/** Carpenter and Kennedy (1994): d ← A d + Δt RHS(u, t + C Δt), then u ← u + B d. */
const A = [
  0,
  -567301805773 / 1357537059087,
  -2404267990393 / 2016746695238,
  -3550918686646 / 2091501179385,
  -1275806237668 / 842570457699,
];
const B = [
  1432997174477 / 9575080441755,
  5161836677717 / 13612068292357,
  1720146321549 / 2090206949498,
  3134564353537 / 4481467310338,
  2277821191437 / 14882151754819,
];
const C = [
  0,
  B[0],
  2526269341429 / 6820363962896,
  2006345519317 / 3224310063776,
  2802321613138 / 2924317926251,
];

export const lowStorageRk4 = component({
  kind: 'integrator',
  name: 'low-storage-rk4',
  description:
    'Fourth order in five stages, with half the memory of rk4 (Carpenter and Kennedy 1994)',
  create: () => ({
    order: 4,
    // The difference of the last two states is B d, so two registers take turns.
    stages: B.map((rate, n): Stage => {
      const [from, to] = [n % 2, 1 - (n % 2)];
      const increments = n === 0 ? [] : [[to, (-rate * A[n]) / B[n - 1]] as const];
      return { time: C[n], from, to, base: from, increments, rate };
    }),
  }),
});

/** The rows of the Butcher tableau. The last but one is the result, and the last that of order 4. */
const DORMAND_PRINCE = [
  [1 / 5],
  [3 / 40, 9 / 40],
  [44 / 45, -56 / 15, 32 / 9],
  [19372 / 6561, -25360 / 2187, 64448 / 6561, -212 / 729],
  [9017 / 3168, -355 / 33, 46732 / 5247, 49 / 176, -5103 / 18656],
  [35 / 384, 0, 500 / 1113, 125 / 192, -2187 / 6784, 11 / 84],
  [5179 / 57600, 0, 7571 / 16695, 393 / 640, -92097 / 339200, 187 / 2100, 1 / 40],
];

/** Row n leads from register n to n + 1. The rates of earlier stages are recovered from their states. */
const stagesOf = (tableau: readonly number[][]): Stage[] =>
  tableau.map((row, n) => {
    const rest = [...row];
    const increments: [number, number][] = [];
    for (let earlier = n - 1; earlier >= 0; earlier--) {
      const weight = rest[earlier] / tableau[earlier][earlier];
      tableau[earlier].forEach((entry, at) => (rest[at] -= weight * entry));
      increments.unshift([earlier + 1, weight]);
    }
    const time = tableau[n - 1]?.reduce((sum, entry) => sum + entry) ?? 0;
    return stage(time, n, n + 1, row[n], ...increments);
  });

export const dormandPrince = component({
  kind: 'integrator',
  name: 'dormand-prince',
  description: 'Fifth-order Runge-Kutta with an error estimate (Dormand and Prince 1980)',
  options: z.object({
    tolerance: z
      .number()
      .min(1e-14)
      .max(0.1)
      .optional()
      .describe('shortens steps until the error of each is below this, relative to 1 + |value|'),
  }),
  create({ tolerance }) {
    const stages = stagesOf(DORMAND_PRINCE);
    const embedded = { ...(stages.pop() as Stage), to: 1 };
    return { order: 5, stages, estimate: tolerance ? { stage: embedded, tolerance } : undefined };
  },
});
