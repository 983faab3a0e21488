/**
 * Gauges in which ξ = ∂t is as nearly a Killing vector as it can be (Bona, Carot and Palenzuela 2005):
 * ∇_b (∇ᵇ ξᵃ + ∇ᵃ ξᵇ − k gᵃᵇ ∇·ξ) = 0. That is an equation for ∂t Λᵃ, where
 * Λᵃ = gᵇᶜ Γᵃ_bc + (1 − k) ∇ᵃ ln √−g. Its parts along and across the normal are evolved as
 * `killing` and, times α², `killing^i`. They give the rates of the lapse and the shift. At k = 1 and
 * Λ = 0 the gauge is harmonic.
 */
import { component, equations, z, type Equations } from '@lapse/core';

const options = z.object({
  k: z.number().lt(2).default(1).describe('the weight of the divergence; Z4 needs 1'),
  sigma: z.number().nonnegative().default(2).describe('the rate at which gauge waves are damped'),
});

/** The parts of Λ if the lapse and the shift stood still. */
const atRest = (k: number): Equations => equations({ k })`
  metric gamma
  logVolume = log(alpha) + log(det(gamma)) / 2
  still = Khat - (2 - k) beta^i d_i(alpha) / alpha**2 + (1 - k) (d_i(beta^i) / alpha - K)
  still^i = Gamma^i - d^i(alpha) / alpha + beta^j d_j(beta^i) / alpha**2 + (1 - k) d^i(logVolume)
`;

const almostKilling = (k: number): Equations => equations({ k })`
  ${atRest(k)}
  n_a = -alpha d_a(t)
  h^i_a = d_a(x^i) + beta^i d_a(t)
  g_ab = gamma_ij h^i_a h^j_b - n_a n_b
  future^a = (delta^a_t - delta^a_i beta^i) / alpha
  raised^ab = delta^a_i delta^b_j gamma^ij - future^a future^b
  # ∂t Λᵃ. With its index down, no terms in 1/α⁴ have to cancel where the lapse collapses.
  change_a = dt(raised^bc) christoffel(g)_abc - (1 - k) dt(g_ab) raised^bc d_c(logVolume)
`;

export const almostKillingLapse = component({
  kind: 'lapse',
  name: 'almost-killing',
  description: 'The slicing that seeks a stationary state; it does not avoid singularities',
  options: options.extend({
    from_rest: z
      .boolean()
      .default(false)
      .describe('whether the lapse starts with no rate, rather than with Λ = 0'),
  }),
  create: ({ k, sigma, from_rest }) => ({
    equations: equations({ k, sigma })`
      ${almostKilling(k)}
      fields alpha, killing
      dt(alpha) = alpha**2 (killing - still) / (2 - k)
      dt(killing) = future^a change_a + (killing - sigma / alpha) dt(alpha) / alpha
    `,
    initial: equations({ rests: Number(from_rest) })`
      ${atRest(k)}
      export killing = rests still
    `,
  }),
});

export const almostKillingShift = component({
  kind: 'shift',
  name: 'almost-killing',
  description: 'The shift that seeks a stationary state, whatever the slicing',
  options,
  create: ({ k, sigma }) => ({
    equations: equations({ k, sigma })`
      ${almostKilling(k)}
      fields beta^i, killing^i
      along = still + (2 - k) dt(alpha) / alpha**2
      dt(beta^i) = alpha**2 still^i - killing^i
      dt(killing^i) = alpha**2 gamma^ij change_j + 2 dt(alpha) / alpha killing^i
        + (sigma - alpha along) dt(beta^i)
    `,
    initial: equations`
      ${atRest(k)}
      export killing^i = alpha**2 still^i
    `,
  }),
});
