/** Maximally dissipative conditions on the Weyl spinor (Beyer, Frauendiener, Stevens and Whale 2017). */
import {
  component,
  equations,
  formula,
  InputError,
  z,
  type Equations,
  type Expr,
  type PenaltyCondition,
  type Setup,
} from '@lapse/core';
import { complexParts, constant, evaluate, leavesOf, SPINOR, tensor, ZERO } from '@lapse/tensor';
import { LETTERS } from './geometry.js';

/**
 * In the spin frame (alpha, beta) of the boundary's normal, the flux of |ψ|² is diagonal however the
 * slices tilt. Two modes enter, and are drawn towards `fastTarget` and `slowTarget`.
 */
function modes(outward: 1 | -1): Equations {
  const seed = tensor([{ space: SPINOR, up: true }], (A) =>
    constant(Number(outward > 0 === (A === 0))),
  );
  return equations({ outward, seed }, LETTERS)`
    speed = sqrt(delta^ij c_i^x c_j^x)
    alpha^A = (seed^A + outward c_i^x pauli^iA_B seed^B / speed) / sqrt(2 + 2 c_x^x / speed)
    beta^A = hat(alpha^A)
    inner_ABC = psi_ABCD alpha^D
    fastIn = inner_ABC alpha^A alpha^B alpha^C
    slowIn = inner_ABC alpha^A alpha^B beta^C

    penalty(psi_ABCD) = speed sym(beta_A beta_B beta_C
      ((fastTarget - fastIn) beta_D - 2 (slowTarget - slowIn) alpha_D))
  `;
}

/**
 * The wave is evolved too: its exact values at the times of stages would lower the order. The slow
 * target has spin weight ±1, so it is stored as a vector on the sphere.
 */
const radiation = (wave: Expr): Equations => equations({ wave }, LETTERS)`
  complex fields fastTarget
  initial(fastTarget) = fastIn
  dt(fastTarget) = dt(wave)

  fields slow_P
  slowTarget = slow_θ + I slow_φ
  initial(slow_P) = delta_Pθ re(slowIn) + delta_Pφ im(slowIn)
  dt(slow_P) = delta_Pθ re(slowRate) + delta_Pφ im(slowRate)
`;

/**
 * One sum of Bianchi equations holds no derivative across the boundary. It differs from the evolution
 * equation of the slow mode by the entering constraint, which vanishes if the target obeys it.
 */
const preservation = (): Equations => equations({}, LETTERS)`
  tangential = bianchi_ABCD alpha^B alpha^C (beta^A alpha^D + alpha^A beta^D) / 2
  slowRate = dt(slowIn) - tangential
`;

const reflection = (): Equations => equations({}, LETTERS)`
  fastTarget = conj(psi_ABCD beta^A beta^B beta^C beta^D)
  slowTarget = conj(inner_ABC beta^A beta^B beta^C)
`;

function condition({ system }: Setup, targets: Equations): PenaltyCondition {
  if (!system.environment.lookup('bianchi', 4))
    throw new InputError('this condition is for the formulation "conformal-field"');
  return { type: 'penalty', equations: (outward) => equations`${modes(outward)} ${targets}` };
}

const SOME_TIMES = [0.013, 0.11, 0.47, 1.3, 11];

function waveOf(text: string, { params, problem }: Setup): Expr {
  const wave = formula(text, params);
  if (wave === ZERO) return wave;
  if (problem.grid?.options.l_max === undefined)
    throw new InputError('a wave cannot be spherical; give the grid l_max');
  const parts = complexParts(wave);
  if (leavesOf(parts, 'symbol').some(({ name }) => name !== 't' && name !== 'y'))
    throw new InputError('a wave is a formula in t, y = cos θ and the params');
  const sizeAt = (t: number, y: number): number => Math.hypot(...evaluate(parts, { t, y }));
  if (SOME_TIMES.some((t) => sizeAt(t, 1) + sizeAt(t, -1) > 1e-10 * sizeAt(t, 0.3)))
    throw new InputError('a wave has spin weight 2, so it needs the factor 1 - y^2');
  return wave;
}

export const weylRadiation = component({
  kind: 'boundary',
  name: 'weyl-radiation',
  description: 'For conformal-field: sends in a given wave, and preserves the constraints',
  options: z.object({
    wave: z
      .union([z.number(), z.string()])
      .default(0)
      .describe('the change of the entering ψ₀ or ψ₄: a formula in t, y = cos θ, I and the params'),
    preserving: z
      .boolean()
      .default(true)
      .describe('false freezes the entering ψ₁ or ψ₃, which lets violations of the constraints in'),
  }),
  create({ wave, preserving }, { setup }) {
    const fast = radiation(waveOf(String(wave), setup));
    const slow = preserving ? preservation() : equations`slowRate = 0`;
    return condition(setup, equations`${fast} ${slow}`);
  },
});

export const weylMirror = component({
  kind: 'boundary',
  name: 'weyl-mirror',
  description: 'For conformal-field: a sphere in which spacetime is reflected, such as a throat',
  create: (_, { setup }) => condition(setup, reflection()),
});
