import {
  blaming,
  component,
  initialValues,
  InputError,
  RunError,
  z,
  type Figure,
  type Results,
  type Setup,
} from '@lapse/core';
import { decimals, doubleDoubles, doubles, type Arithmetic, type Complex } from '@lapse/numerics';
import {
  add,
  complexParts,
  formula,
  IMAGINARY_UNIT,
  leavesOf,
  multiply,
  symbol,
  type Expr,
} from '@lapse/tensor';
import { closedForms } from '../evolution/initial-state.js';
import { DOUBLE_DIGITS, DOUBLE_DOUBLE_DIGITS, Layout, requirePlainRates } from '../layout.js';
import { layoutOf, requireDegree } from '../modes.js';
import { evaluatorIn } from '../symbolic/evaluate.js';
import { follow, uncoupled } from './harmonic.js';
import {
  checkCoefficients,
  lineariseAbout,
  operatorMatrix,
  type Linearisation,
} from './operator.js';
import { frequenciesOf, persistentModes, type Mode } from './select.js';

/** Beyond this, dense linear algebra takes many minutes. */
const MOST_UNKNOWNS = 3000;

const options = z.object({
  count: z.int().positive().default(1).describe('how many modes to report, least damped first'),
  first: z.int().nonnegative().default(0).describe('the overtone number of the first of them'),
  l: z.int().nonnegative().optional().describe('only the modes that belong to this harmonic'),
  tolerance: z.number().positive().default(1e-8).describe('the largest acceptable error of ω'),
  rotation: z
    .number()
    .min(0)
    .max(Math.PI / 2)
    .default(0)
    .describe('an angle by which x is bent into the complex plane, to move a branch cut aside'),
  report: z.string().default('omega').describe('what to report of each mode: a formula in omega'),
});

type Options = z.output<typeof options>;

function arithmeticFor(digits: number): Arithmetic<unknown> | Promise<Arithmetic<unknown>> {
  if (digits <= DOUBLE_DIGITS) return doubles;
  return digits <= DOUBLE_DOUBLE_DIGITS ? doubleDoubles() : decimals(digits);
}

function reportedParts(text: string, { params }: Setup): readonly Expr[] {
  const omega = add(symbol('re'), multiply(IMAGINARY_UNIT, symbol('im')));
  const parts = complexParts(formula(text, { ...params, omega }));
  if (leavesOf(parts, 'symbol').every(({ name }) => name === 're' || name === 'im')) return parts;
  throw new InputError('this formula may use omega and the params, but no coordinate');
}

function figureOf<T>(
  { toNumber }: Arithmetic<T>,
  all: readonly Complex<T>[],
  modes: readonly Mode<T>[],
): Figure {
  const [kept, others] = [modes.map(({ omega }) => omega), all].map((list) =>
    list.map((omega) => omega.map(toNumber)),
  );
  const reach = 2 * Math.max(...kept.map((omega) => Math.hypot(...omega)));
  const sets = {
    'eigenvalues on the grid': others.filter((omega) => Math.hypot(...omega) <= reach),
    'reported modes': kept,
  };
  return {
    title: 'Spectrum',
    x: { label: 'Re ω' },
    y: { label: 'Im ω' },
    curves: Object.entries(sets).map(([label, set]) => ({
      label,
      style: 'points',
      x: set.map(([re]) => re),
      y: set.map(([, im]) => im),
    })),
  };
}

function findModes<T>(
  real: Arithmetic<T>,
  layouts: readonly Layout[],
  linear: Linearisation,
  { count, first, l, tolerance, rotation }: Options,
): { modes: Mode<T>[]; all: Complex<T>[] } {
  const matrices = layouts.map((layout) => operatorMatrix(real, layout, linear, rotation));
  const coupled = layouts.flatMap(({ sphere, xs }, at) =>
    sphere && l !== undefined
      ? [{ rows: matrices[at] as Complex[][], sphere, radialPoints: xs.length }]
      : [],
  );
  const surveyed =
    l === undefined ? matrices : (coupled.map((level) => uncoupled(level, l)) as Complex<T>[][][]);
  const [coarse, all] = surveyed.map((rows) => frequenciesOf(real, rows));
  const survey = persistentModes(real, coarse, all, tolerance);
  const remedy = `change grid.points${layouts[0].sphere ? ' or grid.l_max' : ''}, or raise grid.precision if more points make it worse`;
  if (survey.length < first + count)
    throw new RunError(
      `only ${survey.length} modes stay in place when the grid is refined, and overtone ${first + count - 1} is wanted; ${remedy}`,
    );
  const guesses = survey.map(({ omega }) => omega as Complex);
  const modes = survey.slice(first, first + count).map((mode, at) => {
    const found = l === undefined ? mode : (follow(coupled, l, guesses, first + at) as Mode<T>);
    if (found.error <= tolerance) return found;
    throw new RunError(
      `overtone ${first + at} has not converged: it moves by ${found.error.toPrecision(2)} when the grid is refined, and the tolerance is ${tolerance}; ${remedy}`,
    );
  });
  return { modes, all };
}

export const spectrum = component({
  kind: 'task',
  name: 'spectrum',
  description:
    'Frequencies ω of the equations linearised about the initial data; modes go as exp(−iωt)',
  options,
  create(chosen, { setup }) {
    const coarse = layoutOf(setup, 'the spectrum');
    if (coarse.parity)
      throw new InputError('a line through a centre can be evolved, but takes no spectrum');
    const { points, l_max, digits } = coarse.shape;
    const finer = {
      points: points + Math.max(2, 2 * Math.round(points / 10)),
      l_max: l_max === undefined ? l_max : l_max + 1,
    };
    const fine = new Layout({ ...coarse.shape, ...finer }, setup.system);
    blaming(['grid'], () => requirePlainRates(setup.system, 'a spectrum'));
    if (setup.problem.boundary || Object.keys(setup.problem.faces ?? {}).length > 0)
      throw new InputError('a spectrum takes no boundary conditions');
    if (coarse.sphere && setup.system.fields.some(({ slots }) => slots.length > 0))
      throw new InputError('a spectrum with harmonics is for fields without indices');
    if (chosen.l !== undefined) requireDegree(coarse.sphere, chosen.l);
    if (chosen.l !== undefined && digits > DOUBLE_DIGITS)
      throw new InputError('modes are picked by their harmonic only in double precision', [['l']]);
    const background = blaming(['initial_data'], () =>
      closedForms(initialValues(setup.system, setup.initialData), coarse, 0),
    );
    const linear = blaming(['formulation'], () => lineariseAbout(coarse, background));
    const parts = blaming(['task', 'report'], () => reportedParts(chosen.report, setup));
    const sizes = [coarse, fine].map((layout) => layout.points * linear.unknowns.length);
    blaming(['grid'], () => {
      if (sizes[1] > MOST_UNKNOWNS)
        throw new InputError(
          `a spectrum can have ${MOST_UNKNOWNS} unknowns, and this grid needs ${sizes[1]}`,
        );
      for (const layout of [coarse, fine]) checkCoefficients(layout, linear, chosen.rotation);
    });
    return {
      check: () => [
        `eigenvalues of matrices of ${sizes.join(' and ')} rows, with ${digits} digits`,
      ],
      async run() {
        const real = await arithmeticFor(digits);
        const { modes, all } = findModes(real, [coarse, fine], linear, chosen);
        setup.events.emit('figure', figureOf(real, all, modes));
        const report = evaluatorIn(real, parts);
        const values = modes.map(({ omega: [re, im] }) => report({ re, im }));
        const frequencies = values.map((value) => value.map(real.toNumber));
        const results: Results = {
          frequency: frequencies[0],
          frequencies,
          errors: modes.map(({ error }) => error),
        };
        if (digits > DOUBLE_DIGITS)
          results.frequencies_text = values.map((value) => value.map(real.toText));
        return { status: 'completed', results };
      },
    };
  },
});
