/** No characteristic field comes in. The fields are found from the system's own principal part. */
import { PrincipalPart, slicingSpeed } from '@lapse/characteristics';
import { component, equations, z, type Expr, type RHS, type System } from '@lapse/core';
import { add, multiply, ZERO } from '@lapse/tensor';
import { requireFit, warnOfOrdering } from './fit.js';
import { withMatter } from './rates.js';

const NAME = 'maximally-dissipative';

/**
 * Takes the incoming part out of the right-hand sides (Bjørhus 1995). The symbol P has the
 * eigenvalues 0, ±c and ±v, of light and of the slicing, and the positive ones come in. So the
 * projector is the quartic in P that is 1 at c and v, and 0 at the others. It needs no eigenvector,
 * and stays regular where the speeds meet, on an axis, and along the diagonal normal of a corner.
 */
function withoutIncoming(system: System, normal: readonly Expr[]): RHS {
  const quartic = system.scope(equations({ normal, slicing: slicingSpeed(system) })`
    n_i = delta_ij normal^j
    size = sqrt(inverse(gamma)^ij n_i n_j)
    c = alpha size
    v = less(0, slicing, slicing size, c)
    power1 = (c**2 + c v + v**2) / (2 c v (c + v))
    power2 = (c**2 + v**2) / (2 c**2 v**2)
    power3 = -1 / (2 c v (c + v))
    power4 = -1 / (2 c**2 v**2)
  `);
  const principal = new PrincipalPart(system);
  const geometry = system.members
    .filter(({ kind }) => kind !== 'matter')
    .flatMap((member) => system.fieldsOf(member));
  const names = principal.fields
    .filter((field) => geometry.includes(field))
    .flatMap(({ components }) => components.map(({ name }) => name));
  const rateOf = (name: string): Expr => system.rates.get(name) as Expr;
  // Horner's rule, for rates − projector × rates.
  let result: RHS = new Map();
  for (const degree of [4, 3, 2, 1, 0]) {
    const factor = degree === 0 ? 1 : quartic.evaluate(`-power${degree}`).components[0];
    const raised = principal.apply(normal, result);
    result = new Map(
      names.map((name) => [name, add(raised.get(name) ?? ZERO, multiply(factor, rateOf(name)))]),
    );
  }
  return result;
}

export const maximallyDissipative = component({
  kind: 'boundary',
  name: NAME,
  description: 'Absorbs: incoming characteristic fields keep their values; for first-order systems',
  options: z.object({
    order: z.int().min(1).max(6).default(1).describe('order of the one-sided differences'),
  }),
  create({ order }, { setup }) {
    requireFit(NAME, setup);
    warnOfOrdering(NAME, setup, -1);
    return {
      type: 'extrapolated',
      points: order + 1,
      edgeRates: (system, normal) => withMatter(system, withoutIncoming(system, normal)),
    };
  },
});
