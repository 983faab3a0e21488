/** A system's place on a collocation grid, before any number is computed. */
import { InputError, type System } from '@lapse/core';
import { doubles } from '@lapse/numerics';
import {
  complexParts,
  field,
  memoised,
  multiply,
  POLAR_SINE,
  rewriter,
  spinWeightOf,
  ZERO,
  type Expr,
  type Field,
  type Rewrite,
} from '@lapse/tensor';
import { Line, type LineShape } from './basis/line.js';
import { lowestDegree, Sphere } from './basis/sphere.js';
import { mentions, partnerOf } from './symbolic/linearise.js';

export interface GridShape extends Omit<LineShape, 'lower' | 'upper'> {
  readonly lower?: number;
  readonly upper?: number;
  readonly l_max?: number;
  readonly m: number;
  readonly digits: number;
  /** The share of the shortest wave along x that each step removes. */
  readonly filter?: number;
}

export const DOUBLE_DIGITS = 16;
export const DOUBLE_DOUBLE_DIGITS = 32;

/** A number that the equations export to tell the grid something. */
function exported(system: System, name: string): number | undefined {
  const value = system.environment.lookup(name, 0)?.components[0];
  return value?.op === 'constant' ? value.value : undefined;
}

function endsOf(shape: GridShape, system: System): { lower: number; upper: number } {
  const [inner, outer] = ['innerEdge', 'outerEdge'].map((name) => exported(system, name));
  const { lower = inner, upper = outer } = shape;
  if (lower === undefined || upper === undefined)
    throw new InputError('give both ends of the grid', [
      ['grid', lower === undefined ? 'lower' : 'upper'],
    ]);
  if (lower >= upper)
    throw new InputError('the lower end must lie below the upper', [
      ['grid', 'lower'],
      ['grid', 'upper'],
    ]);
  const refuse = (key: string, edge: number): never => {
    const cause = `waves would enter through the ${key} end, which takes no boundary condition`;
    throw new InputError(`${cause}; the grid must reach x = ${edge}`, [['grid', key]]);
  };
  if (inner !== undefined && lower > inner) refuse('lower', inner);
  if (outer !== undefined && upper < outer) refuse('upper', outer);
  return { lower, upper };
}

function sphereOf({ l_max: highest, m }: GridShape, system: System): Sphere | undefined {
  const spin = exported(system, 'spinWeight');
  if (highest === undefined) {
    if (spin === undefined && m === 0) return undefined;
    throw new InputError('these fields depend on angle, so the grid needs l_max', [
      ['grid', 'l_max'],
    ]);
  }
  const shape = { spin: spin ?? 0, m, highest };
  if (highest < lowestDegree(shape))
    throw new InputError(
      `no harmonic has l < |s| or l < |m|, so l_max must be at least ${lowestDegree(shape)}`,
      [['grid', 'l_max']],
    );
  if ((shape.spin !== 0 || m !== 0) && system.fields.some(({ slots }) => slots.length > 0))
    throw new InputError('fields with indices need m = 0 and no spinWeight', [['grid', 'l_max']]);
  return new Sphere(shape);
}

/** The components whose indices give them an odd spin weight. */
export function oddComponents(fields: readonly Field[]): Set<string> {
  const odd = new Set<string>();
  for (const { slots, components } of fields) {
    for (const { name, index } of components) {
      const weight = spinWeightOf(slots, index);
      if (weight === undefined || !Number.isInteger(weight)) {
        const allowed = 'pairs of spinor indices and indices that range over θ and φ';
        throw new InputError(`harmonics are for fields without indices, or with ${allowed}`, [
          ['grid', 'l_max'],
        ]);
      }
      if (weight % 2 !== 0) odd.add(name);
    }
  }
  return odd;
}

/** Tells whether an expression is sin θ times a smooth function of y. */
function oddTest(odd: ReadonlySet<string>): (expr: Expr) => boolean {
  const isOdd: (expr: Expr) => boolean = memoised((node) => {
    if (node.op === 'field') return odd.has(node.name);
    if (node.op === 'product') return isOdd(node.args[0]) !== isOdd(node.args[1]);
    if (node.op === 'sum') return node.offset === 0 && node.args.every(isOdd);
    return (
      node === POLAR_SINE ||
      (node.op === 'call' && node.name === 'reciprocal' && isOdd(node.args[0]))
    );
  });
  return isOdd;
}

function parityOf(
  { lower, upper, points, crowding }: LineShape,
  system: System,
): number | undefined {
  const parity = exported(system, 'centreParity');
  if (!parity) return undefined;
  if (lower === -upper && points % 2 === 0 && crowding === 1) return parity;
  const needs = 'an even number of points, opposite ends and no crowding';
  throw new InputError(`a line through the centre needs ${needs}`, [['grid', 'points']]);
}

/** Refuses what a matrix of the right-hand sides alone would leave out. */
export function requirePlainRates({ projections, limits, members }: System, user: string): void {
  if (projections.size + limits.size > 0 || members.some(({ set }) => set.hook))
    throw new InputError(`${user} takes no equations with projections, limits or solves`, [
      ['grid'],
    ]);
}

/** A state is a list of components, each with x running fastest and then y. */
export class Layout {
  readonly components: readonly string[];
  readonly line: LineShape;
  readonly sphere?: Sphere;
  /** If the line runs through a centre: the sign that all fields take under x → −x. */
  readonly parity?: number;
  readonly xs: readonly number[];
  readonly ys: readonly number[];
  readonly points: number;
  /** The length of a state. */
  readonly length: number;
  readonly rates: readonly Expr[];
  /** Whether an expression has an odd spin weight, beside the one that all fields share. */
  readonly isOdd: (expr: Expr) => boolean;
  private readonly onGrid: Rewrite;

  constructor(
    readonly shape: GridShape,
    system: System,
  ) {
    this.components = [...system.rates.keys()];
    this.line = { ...shape, ...endsOf(shape, system) };
    this.sphere = sphereOf(shape, system);
    this.isOdd = this.sphere ? oddTest(oddComponents(system.fields)) : () => false;
    this.parity = parityOf(this.line, system);
    this.xs = new Line(doubles, this.line).nodes;
    this.ys = this.sphere?.nodes ?? [0];
    this.points = this.xs.length * this.ys.length;
    this.length = this.points * this.components.length;
    const real = this.components.find((name) => !partnerOf(name, this.components));
    if (shape.m !== 0 && real)
      throw new InputError(`only complex fields can have m = ${shape.m}, and ${real} is real`, [
        ['grid', 'm'],
      ]);
    if (system.sliceEquations.length > 0)
      throw new InputError('this grid takes no integrals along the slice', [['grid']]);
    this.onGrid = rewriter((node, rewrite) =>
      node.op === 'field' ? this.withoutAzimuth(node.name, node.derivative, rewrite) : undefined,
    );
    this.rates = this.reduce([...system.rates.values()]);
  }

  /** Some places inside the line that have nothing special about them. */
  get genericPlaces(): number[] {
    const { lower, upper } = this.line;
    return [0.137, 0.419, 0.883].map((share) => lower + share * (upper - lower));
  }

  /** Turns derivatives in the directions that are not stored into algebra. */
  reduce(exprs: readonly Expr[]): Expr[] {
    const parts = exprs.map((expr) => complexParts(expr).map((part) => this.onGrid(part)));
    const reduced = parts.map(([re]) => re);
    if (mentions(reduced, 'z'))
      throw new InputError(
        'nothing may depend on z or r on this grid, where x is the radial coordinate',
      );
    if (parts.some(([, im]) => im !== ZERO))
      throw new InputError('this quantity is complex; take re(…), im(…) or abs(…)');
    return reduced;
  }

  /** Fields go as exp(i m z). */
  private withoutAzimuth(
    name: string,
    [p, q, r]: readonly number[],
    rewrite: Rewrite,
  ): Expr | undefined {
    const { m } = this.shape;
    if ((q > 0 && !this.sphere) || (r > 0 && m === 0)) return ZERO;
    if (q > 2) throw new InputError('this grid has at most second derivatives along y');
    if (r === 0) return undefined;
    const turned = field(partnerOf(name, this.components) as string, [p, q, r - 1, 0]);
    return multiply(name.startsWith('Re') ? -m : m, rewrite(turned));
  }
}
