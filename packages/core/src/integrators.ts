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
