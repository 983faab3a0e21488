import {
  blaming,
  component,
  equations,
  formula,
  z,
  type Equations,
  type InitialData,
} from '@lapse/core';
import { SPACETIME, tensor } from '@lapse/tensor';

/**
 * The 3+1 data of a spacetime. The given equations define `g_ab` in terms of x, y, z and t, and may
 * use the Minkowski metric `eta_ab`.
 */
export const sliceOf = (spacetime: Equations): InitialData => ({
  equations: equations`
    ${spacetime}
    eta_ab = delta_ab - 2 d_a(t) d_b(t)

    export gamma_ij = g_ij
    export beta^i = inverse(gamma)^ij g_tj
    export alpha = sqrt(beta^i g_ti - g_tt)
    export K_ij = (Lie(beta, gamma_ij) - dt(gamma_ij)) / (2 alpha)
  `,
});

const NAMES = ['tt', 'tx', 'ty', 'tz', 'xx', 'xy', 'xz', 'yy', 'yz', 'zz'];

const entry = (name: string): z.ZodType<number | string, number | string | undefined> =>
  z
    .union([z.number(), z.string()])
    .default(name === 'tt' ? -1 : Number(name[0] === name[1]))
    .describe(`g_${name}, a formula in t, x, y, z, r and the params`);

export const fourMetric = component({
  kind: 'initial_data',
  name: 'four-metric',
  description: 'A slice through any spacetime whose metric is known',
  options: z.object(Object.fromEntries(NAMES.map((name) => [name, entry(name)]))),
  create(options, { setup }) {
    const slot = { space: SPACETIME, up: false };
    const given = tensor([slot, slot], (a, b) => {
      const name = [SPACETIME.labels[a], SPACETIME.labels[b]].sort().join('');
      return blaming(['initial_data', name], () => formula(String(options[name]), setup.params));
    });
    return sliceOf(equations({ given })`g_ab = given_ab`);
  },
});
