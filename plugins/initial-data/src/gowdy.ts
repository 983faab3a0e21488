import { component, equations, formula, z, type Expr } from '@lapse/core';
import { call, divide, linear, multiply, subtract } from '@lapse/tensor';
import { sliceOf } from './four-metric.js';

/** Exact to round-off while the argument stays below about 200, which is T = 30. */
const NODES = 128;

/** Jₙ(x) = (1/π) ∫ cos(nθ − x sin θ) dθ over [0, π]; the midpoint rule converges exponentially. */
function bessel(n: number, x: Expr): Expr {
  const angles = Array.from({ length: NODES }, (_, at) => (Math.PI * (at + 0.5)) / NODES);
  return divide(
    linear(
      angles.map((angle) => [1, call('cos', subtract(n * angle, multiply(Math.sin(angle), x)))]),
    ),
    NODES,
  );
}

/** With these, the lapse is 1 where the collapse starts, at the twentieth zero of J₀(2πT). */
const COLLAPSE = { start: 9.8753205829098, rate: 0.00211951192146 };

export const gowdy = component({
  kind: 'initial_data',
  name: 'gowdy',
  description: 'The polarised Gowdy wave, periodic in z with period 1 (Alcubierre et al. 2004)',
  options: z.object({
    clock: z
      .enum(['expanding', 'collapsing', 'areal'])
      .default('expanding')
      .describe(
        'the areal time T is exp(t), falls exponentially, or is t; the first two are harmonic',
      ),
  }),
  create({ clock }) {
    const T = formula(
      { expanding: 'exp(t)', collapsing: 'start * exp(-rate * t)', areal: 't' }[clock],
      COLLAPSE,
    );
    const [now, then] = [multiply(2 * Math.PI, T), formula('2 * pi')];
    const bindings = {
      T,
      J0: bessel(0, now),
      J1: bessel(1, now),
      I0: bessel(0, then),
      I1: bessel(1, then),
    };
    return sliceOf(equations(bindings)`
      P = J0 cos(2 pi z)
      lambda = -2 pi T J0 J1 cos(2 pi z)**2 + 2 pi**2 T**2 (J0**2 + J1**2)
        - 2 pi**2 (I0**2 + I1**2) + pi I0 I1
      g_ab = exp(lambda / 2) / sqrt(T) (d_a(z) d_b(z) - d_a(T) d_b(T))
        + T (exp(P) d_a(x) d_b(x) + exp(-P) d_a(y) d_b(y))
    `);
  },
});
