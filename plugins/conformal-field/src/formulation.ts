import {
  blaming,
  component,
  formula,
  InputError,
  located,
  z,
  type KeyPath,
  type Problem,
} from '@lapse/core';
import { evaluate, leavesOf } from '@lapse/tensor';
import { fieldEquations } from './equations.js';
import { initialFields } from './initial.js';

/** The ends of the grid, if the rest of the problem suits these equations. */
function shellOf({
  grid,
  matter,
  gauge,
  boundary,
  faces,
}: Problem): [lower: number, upper: number] {
  const refuse = (cause: string, path: KeyPath): never => {
    throw located(
      new InputError(`the conformal field equations ${cause}`, [path, ['formulation']]),
    );
  };
  if (matter?.length) refuse('are for vacuum only', ['matter', 0]);
  if (gauge?.lapse || gauge?.shift) refuse('bring their own gauge', ['gauge']);
  const { closure, lower, upper } = grid?.options ?? {};
  if (closure !== 'summation-by-parts')
    refuse('need the vertex grid with closure = "summation-by-parts"', ['grid']);
  if (!(Number(lower) > 0 && Number(upper) > Number(lower)))
    refuse('need a shell, with 0 < lower < upper', ['grid', 'lower']);
  if (!boundary && !(faces?.lower && faces.upper))
    refuse('need a condition at both ends, such as "weyl-radiation"', ['boundary']);
  return [Number(lower), Number(upper)];
}

export const conformalField = component({
  kind: 'formulation',
  name: 'conformal-field',
  description:
    'The generalized conformal field equations in the conformal Gauss gauge, across scri',
  options: z.object({
    conformal_factor: z
      .union([z.number(), z.string()])
      .default(1)
      .describe('Θ on the first slice: a formula in the radius x and the params'),
  }),
  create({ conformal_factor }, { setup }) {
    const [lower, upper] = shellOf(setup.problem);
    const factor = blaming(['formulation', 'conformal_factor'], () => {
      const parsed = formula(String(conformal_factor), setup.params);
      if (leavesOf([parsed], 'symbol').some(({ name }) => name !== 'x'))
        throw new InputError('the conformal factor may depend only on x, which is the radius');
      const places = Array.from({ length: 101 }, (_, n) => lower + (n / 100) * (upper - lower));
      const bad = places.find((x) => !(evaluate([parsed], { x })[0] > 0));
      if (bad === undefined) return parsed;
      throw new InputError(`the conformal factor must start positive, but does not at x = ${bad}`);
    });
    return {
      equations: fieldEquations(),
      initial: initialFields(setup, factor, (lower + upper) / 2),
      breakdowns: {
        spacelike:
          'the slices stop being spacelike, which the conformal Gauss gauge cannot prevent; end earlier',
      },
    };
  },
});
