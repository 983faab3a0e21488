/**
 * Checks 3+1 equations against four-dimensional ones. No solution is needed: the metric and each of
 * its derivatives take random values at a point, and so do the other fields.
 */
import {
  component,
  initialValues,
  type Choice,
  type Equations,
  type Problem,
  type System,
} from '@lapse/core';
import {
  declareField,
  equations,
  evaluator,
  field,
  joinEquations,
  LOWER,
  partial,
  Scope,
  substituteFields,
  subtract,
  TIME_AXIS,
  UPPER,
  type Expr,
  type Tensor,
} from '@lapse/tensor';
import { seededRandom } from './random.js';
import { symbolicSetup } from './symbolic.js';

export interface RandomPoints {
  readonly count?: number;
  readonly seed?: number;
  /** Values of components about which to vary, in place of zero. */
  readonly around?: Readonly<Record<string, number>>;
  /** The largest departure of a component, or a derivative of one; by default 0.1. */
  readonly spread?: number;
}

export interface Laws extends RandomPoints {
  /**
   * Each `constraint` in these should vanish. They may use the system's names, the metric `g_ab`,
   * the unit normal `n_a`, the projector `h^i_a` and the stress-energy tensor `T_ab`.
   */
  readonly laws?: Equations;
  /** Exports values for fields that are not free, such as B from a potential that it declares. */
  readonly state?: Equations;
}

type Residuals = [name: string, residual: Expr][];

const PLACE: Record<string, number> = { x: 2, y: 1.5, z: 1, t: 0.5 };

function largest(residuals: Residuals, points: RandomPoints): Record<string, number> {
  const { count = 5, seed = 1, around = {}, spread = 0.1 } = points;
  const { inputs, run } = evaluator(residuals.map(([, residual]) => residual));
  const middles = inputs.map((leaf) => {
    if (leaf.op === 'symbol') return PLACE[leaf.name];
    return leaf === field(leaf.name) ? (around[leaf.name] ?? 0) : 0;
  });
  const random = seededRandom(seed);
  const sizes: Record<string, number> = {};
  for (let sample = 0; sample < count; sample++) {
    run(middles.map((middle) => middle + spread * random())).forEach((residual, at) => {
      const [name] = residuals[at];
      sizes[name] = Math.max(sizes[name] ?? 0, Math.abs(residual));
    });
  }
  return sizes;
}

const partsOf = (tensors: Iterable<[string, Tensor]>): Residuals =>
  [...tensors].flatMap(([name, { components }]) =>
    components.map((part): Residuals[number] => [name, part]),
  );

/** Each part of the 3+1 view of an arbitrary spacetime. */
function arbitraryView(): Record<'slice' | 'lapse' | 'shift', Equations> {
  const symmetries = [{ positions: [0, 1], sign: 1 as const }];
  const bump = declareField('randomMetric', [LOWER, LOWER], { symmetries }).tensor;
  const drift = declareField('randomShift', [UPPER]).tensor;
  return {
    slice: equations({ bump })`
      export gamma_ij = delta_ij + bump_ij
      export K_ij = (Lie(beta, gamma_ij) - dt(gamma_ij)) / (2 alpha)
    `,
    lapse: equations({ lag: field('randomLapse') })`export alpha = 1 + lag`,
    shift: equations({ drift })`export beta^i = drift^i`,
  };
}

const fourMetric = (): Equations => equations`
  metric gamma
  metric g_ab
  n_a = -alpha d_a(t)
  h^i_a = d_a(x^i) + beta^i d_a(t)
  g_ab = gamma_ij h^i_a h^j_b - n_a n_b
`;

const given = <K extends 'formulation' | 'lapse' | 'shift' | 'matter'>(
  kind: K,
  content: Equations,
): Choice<K> =>
  component({
    kind,
    name: 'arbitrary',
    description: 'Part of an arbitrary spacetime',
    create: () => ({ equations: content }) as never,
  })();

/**
 * How far a formulation is from G_ab = 8π T_ab. Any metric solves that equation for some T_ab, so
 * with that source every right-hand side must be the time derivative of its field, and every
 * constraint must vanish. Returns the largest difference for each, which should be round-off.
 *
 * The lapse and shift are arbitrary too. If the formulation needs an evolving gauge, give one; then
 * the entries that depend on the gauge condition do not vanish.
 */
export function einsteinResiduals(
  { formulation, gauge }: Pick<Problem, 'formulation' | 'gauge'>,
  points: RandomPoints = {},
): Record<string, number> {
  const { slice, lapse, shift } = arbitraryView();
  const data = joinEquations(slice, lapse, shift);
  const spacetime = new Scope(equations`
    ${data}
    ${fourMetric()}
    source_ab = (ricci(g)_ab - g^cd ricci(g)_cd / 2 g_ab) / (8 pi)
  `);
  const [energy, flow, stress] = ['n^a n^b source_ab', '-n^a source_ai', 'source_ij'].map((term) =>
    spacetime.evaluate(term),
  );
  const source = equations({ energy, flow, stress })`
    export rho = energy
    export S_i = flow_i
    export S_ij = stress_ij
  `;
  const { system } = symbolicSetup({
    formulation,
    gauge: gauge ?? { lapse: given('lapse', lapse), shift: given('shift', shift) },
    matter: [given('matter', source)],
  });
  const { values } = initialValues(system, { equations: data });
  const onSolution = substituteFields((name) => values.get(name));
  const residuals: Residuals = [
    ...[...system.rates].map(([name, rate]): Residuals[number] => [
      name,
      subtract(rate, partial(field(name), TIME_AXIS)),
    ]),
    ...partsOf(system.constraints()),
  ];
  return largest(
    residuals.map(([name, residual]) => [name, onSolution(residual)]),
    points,
  );
}

function stateOf(system: System, state: Equations): (expr: Expr) => Expr {
  const { exports } = system.scope(state);
  const values = new Map(
    system.fields.flatMap(({ name, slots, components, tensor }) => {
      const value = exports.lookup(name, slots.length);
      if (!value) return [];
      return components.map(
        (each) =>
          [each.name, value.components[tensor.components.indexOf(field(each.name))]] as const,
      );
    }),
  );
  return substituteFields((name) => values.get(name));
}

/**
 * How far the evolution equations of matter or of a gauge are from covariant laws, in an arbitrary
 * spacetime. With matter, the entry `conservation` is ∇^a T_ab. Each entry should be round-off.
 */
export function covariantResiduals(
  { matter = [], gauge = {} }: Pick<Problem, 'matter' | 'gauge'>,
  { laws = joinEquations(), state = joinEquations(), around, ...points }: Laws = {},
): Record<string, number> {
  const { slice, lapse, shift } = arbitraryView();
  const { system } = symbolicSetup({
    formulation: given('formulation', slice),
    gauge: {
      lapse: gauge.lapse ?? given('lapse', lapse),
      shift: gauge.shift ?? given('shift', shift),
    },
    matter,
  });
  const conservation = equations`
    T_ab = rho n_a n_b + 2 sym(S_i h^i_a n_b) + S_ij h^i_a h^j_b
    constraint conservation_a = g^bc D_b(T_ca)
  `;
  const scope = new Scope(
    joinEquations(fourMetric(), ...(matter.length > 0 ? [conservation] : []), laws),
    { environment: system.environment },
  );
  const inState = stateOf(system, state);
  const residuals = partsOf(scope.constraints());
  if (residuals.length === 0) throw new TypeError('give matter, or laws with a "constraint"');
  return largest(
    residuals.map(([name, residual]) => [name, inState(system.eliminateTime(residual))]),
    { ...points, around: { alpha: 1, ...around } },
  );
}
