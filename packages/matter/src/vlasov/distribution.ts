/** A distribution function: a formula on a box in phase space. */
import { blaming, formula, InputError, z } from '@lapse/core';
import { dot } from '@lapse/numerics';
import { evaluator, symbol, type Bindings } from '@lapse/tensor';

export type Interval = readonly [lower: number, upper: number];
export type Vector = readonly [number, number, number];

const interval = z
  .tuple([z.number(), z.number()])
  .refine(([lower, upper]) => lower < upper, 'the lower end comes first');
const radii = interval.refine(([lower]) => lower >= 0, 'a radius cannot be negative');
const momenta = (along: string): z.ZodOptional<z.ZodType<Interval | number>> =>
  z
    .union([interval, z.number()])
    .optional()
    .describe(`the momenta along ${along}: a range, or one value that all share; by default 0`);

export const supportOptions = z.object({
  r: radii.optional().describe('the radii of a spherical shell'),
  R: radii.optional().describe('with z, the distances of a torus from the axis'),
  x: interval.optional().describe('with y and z, a box'),
  y: interval.optional().describe('for a box'),
  z: interval.optional().describe('for a torus or a box'),
  v1: momenta('r, R or x'),
  v2: momenta('the meridian, z or y'),
  v3: momenta('the azimuth, or z'),
});

export type Support = Partial<Record<'r' | 'R' | 'x' | 'y' | 'z', Interval>> &
  Partial<Record<'v1' | 'v2' | 'v3', Interval | number>>;

/** Coordinates for space, with the orthonormal directions of v1, v2 and v3. */
export interface Chart {
  readonly ranges: readonly Interval[];
  /** How many of the last coordinates are angles, on which rotations act. */
  readonly angles: number;
  position(q: ArrayLike<number>): Vector;
  coordinates(position: Vector): Vector;
  directions(position: Vector): readonly Vector[];
  /** The flat volume element. */
  measure(q: ArrayLike<number>): number;
}

const TURN: Interval = [-Math.PI, Math.PI];

function meridional([x, y]: Vector, cos: number, sin: number): Vector[] {
  const rho = Math.hypot(x, y);
  const [c, s] = rho > 0 ? [x / rho, y / rho] : [1, 0];
  return [
    [c * cos, s * cos, sin],
    [-c * sin, -s * sin, cos],
    [-s, c, 0],
  ];
}

function chartOf({ r, R, x, y, z }: Support): Chart {
  const given = [r, R, x, y, z].filter(Boolean).length;
  if (r && given === 1) {
    return {
      ranges: [r, [-1, 1], TURN],
      angles: 2,
      position(q) {
        const rho = q[0] * Math.sqrt(1 - q[1] ** 2);
        return [rho * Math.cos(q[2]), rho * Math.sin(q[2]), q[0] * q[1]];
      },
      coordinates: (p) => [
        Math.hypot(...p),
        p[2] / (Math.hypot(...p) || 1),
        Math.atan2(p[1], p[0]),
      ],
      directions(p) {
        const latitude = Math.atan2(p[2], Math.hypot(p[0], p[1]));
        return meridional(p, Math.cos(latitude), Math.sin(latitude));
      },
      measure: (q) => q[0] ** 2,
    };
  }
  if (R && z && given === 2) {
    return {
      ranges: [R, z, TURN],
      angles: 1,
      position: (q) => [q[0] * Math.cos(q[2]), q[0] * Math.sin(q[2]), q[1]],
      coordinates: (p) => [Math.hypot(p[0], p[1]), p[2], Math.atan2(p[1], p[0])],
      directions: (p) => meridional(p, 1, 0),
      measure: (q) => q[0],
    };
  }
  if (!(x && y && z && given === 3))
    throw new InputError('the support needs r; or R and z; or x, y and z', [['support']]);
  const axes: Vector[] = [
    [1, 0, 0],
    [0, 1, 0],
    [0, 0, 1],
  ];
  return {
    ranges: [x, y, z],
    angles: 0,
    position: (q) => [q[0], q[1], q[2]],
    coordinates: (p) => p,
    directions: () => axes,
    measure: () => 1,
  };
}

const VARIABLES = ['x', 'y', 'z', 'v1', 'v2', 'v3'];
/** For round-off at the edges of the support. */
const SLACK = 1e-9;

const isWithin = (values: readonly number[], ranges: readonly Interval[]): boolean =>
  ranges.every(([lower, upper], at) => values[at] >= lower - SLACK && values[at] <= upper + SLACK);

export class Distribution {
  readonly chart: Chart;
  /** A momentum that all particles share has a range of no width. */
  readonly momenta: readonly Interval[];
  private readonly evaluate: (point: readonly number[]) => number;

  constructor(text: string, support: Support, amplitude: number, params: Bindings) {
    this.chart = chartOf(support);
    this.momenta = [support.v1, support.v2, support.v3].map((range = 0) =>
      typeof range === 'number' ? [range, range] : range,
    );
    const names = {
      R: formula('sqrt(x^2 + y^2)'),
      v1: symbol('v1'),
      v2: symbol('v2'),
      v3: symbol('v3'),
    };
    const { inputs, run } = evaluator([
      blaming(['distribution'], () => formula(text, { ...params, ...names })),
    ]);
    const places = inputs.map(({ name }) => VARIABLES.indexOf(name));
    if (places.includes(-1))
      throw new InputError('the distribution cannot depend on the time', [['distribution']]);
    this.evaluate = (point) => amplitude * run(places.map((at) => point[at]))[0];
  }

  /** Within the support, for momenta along the chart's directions. */
  valueAt(position: Vector, momentum: readonly number[]): number {
    const point = [...position, ...momentum];
    const value = this.evaluate(point);
    if (value >= 0 && value < Infinity) return value;
    const place = VARIABLES.map((name, at) => `${name} = ${Number(point[at].toPrecision(4))}`);
    const cause = `the distribution must be finite and not negative, but it is ${Number(value.toPrecision(4))}`;
    throw new InputError(`${cause} at ${place.join(', ')}`, [['distribution']]);
  }

  covers(position: Vector): boolean {
    return isWithin(this.chart.coordinates(position), this.chart.ranges);
  }

  /** Anywhere, for Cartesian momenta. */
  cartesianValueAt(position: Vector, momentum: Vector): number {
    const own = this.chart.directions(position).map((direction) => dot(direction, momentum));
    return this.covers(position) && isWithin(own, this.momenta) ? this.valueAt(position, own) : 0;
  }

  cartesian(position: Vector, [v1, v2, v3]: readonly number[]): Vector {
    const [a, b, c] = this.chart.directions(position);
    const along = (axis: number): number => v1 * a[axis] + v2 * b[axis] + v3 * c[axis];
    return [along(0), along(1), along(2)];
  }
}
