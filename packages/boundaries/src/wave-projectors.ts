/**
 * Splits the fields of a first-order system by how they cross a face (Bjørhus 1995).
 *
 * Less the advection by the shift, the principal symbol Q has the eigenvalues 0 and ± a few speeds,
 * and the positive ones come in. So each projector is a polynomial in Q. It needs no eigenvector, and
 * stays regular where speeds meet, on an axis, and along the diagonal normal of a corner.
 */
import { PrincipalPart, slicingSpeed } from '@lapse/characteristics';
import { equations, type Expr, type RHS, type System } from '@lapse/core';
import {
  add,
  call,
  divide,
  multiply,
  negate,
  ONE,
  rewriter,
  subtract,
  sum,
  symbol,
  ZERO,
} from '@lapse/tensor';
import { hasShift } from './fit.js';

/** Coefficients, the constant first. */
type Polynomial = readonly Expr[];

const timesLinear = (p: Polynomial, constant: Expr, slope: Expr = ONE): Expr[] =>
  [...p, ZERO].map((own, k) => add(multiply(constant, own), multiply(slope, p[k - 1] ?? ZERO)));

/** It is 1 at the speeds, and 0 at zero and at their negatives. */
function incomingPolynomial(speeds: readonly Expr[]): Polynomial {
  const offsets = [ZERO, ...speeds];
  // The divided differences of 1 / Π (λ + offset), by Leibniz's rule. No speeds are subtracted.
  const differences = speeds.map((_, k): Expr => (k === 0 ? ONE : ZERO));
  for (const offset of offsets)
    speeds.forEach((speed, k) => {
      const rest = subtract(differences[k], differences[k - 1] ?? ZERO);
      differences[k] = divide(rest, add(speed, offset));
    });
  const interpolant = differences.reduceRight((inner: Polynomial, difference, k) => {
    const [constant, ...higher] = timesLinear(inner, negate(speeds[k]));
    return [add(constant, difference), ...higher];
  }, []);
  return offsets.reduce((p, offset) => timesLinear(p, offset), interpolant);
}

/** It is `weight` at zero, and 0 at ± the speeds. */
const restingPolynomial = (speeds: readonly Expr[], weight: Expr): Polynomial =>
  speeds
    .flatMap((speed) => [divide(1, speed), divide(-1, speed)])
    .reduce((p: Polynomial, slope) => timesLinear(p, ONE, slope), [weight]);

const partOf = (vector: RHS, name: string): Expr => vector.get(name) ?? ZERO;

export class WaveProjectors {
  /** The right-hand sides of the geometry's fields that have a principal part. */
  readonly rates: RHS;
  private readonly light: Expr;
  /** 1 where an outward shift carries in the fields that are otherwise at rest; it ramps up from 0. */
  private readonly inflow: Expr;
  private readonly speeds: readonly Expr[];
  /** Q, applied to a symbol for each component. */
  private readonly image: RHS;

  constructor(
    private readonly system: System,
    private readonly normal: readonly Expr[],
  ) {
    const face = system.scope(equations({ normal, slicing: slicingSpeed(system) })`
      n_i = delta_ij normal^j
      size = sqrt(inverse(gamma)^ij n_i n_j)
      light = alpha size
      gauge = less(0, slicing, slicing size, light)
      drift = beta^i n_i
      inflow = max(0, min(1, 1000 drift / light))
    `);
    const [light, gauge, drift, inflow] = ['light', 'gauge', 'drift', 'inflow'].map(
      (name) => face.evaluate(name).components[0],
    );
    const principal = new PrincipalPart(system);
    const geometry = system.members
      .filter(({ kind }) => kind !== 'matter')
      .flatMap((member) => system.fieldsOf(member));
    const names = principal.fields
      .filter((field) => geometry.includes(field))
      .flatMap(({ components }) => components.map(({ name }) => name));
    this.rates = new Map(names.map((name) => [name, partOf(system.rates, name)]));
    const whole = principal.apply(
      normal,
      this.each((name) => symbol(`amplitude ${name}`)),
    );
    this.image = this.each((name) =>
      subtract(partOf(whole, name), multiply(drift, symbol(`amplitude ${name}`))),
    );
    this.light = light;
    this.inflow = inflow;
    this.speeds = [light, gauge, ...(hasShift(system) ? this.shiftSpeeds() : [])];
  }

  /** The right-hand sides, with the incoming part of `wanted` in place of their own. */
  withIncoming(wanted: RHS = new Map()): RHS {
    const change = this.each((name) => subtract(partOf(wanted, name), partOf(this.rates, name)));
    const terms: [Polynomial, RHS][] = [
      [[ONE], this.rates],
      [incomingPolynomial(this.speeds), change],
    ];
    if (hasShift(this.system))
      terms.push([restingPolynomial(this.speeds, negate(this.inflow)), this.rates]);
    return this.evaluate(terms);
  }

  /** The right-hand sides without their incoming part, for fields that only light's speed moves. */
  withoutIncomingLight(): RHS {
    return this.evaluate([
      [[ONE], this.rates],
      [incomingPolynomial([this.light]).map(negate), this.rates],
    ]);
  }

  private each(value: (name: string) => Expr): RHS {
    return new Map([...this.rates.keys()].map((name) => [name, value(name)]));
  }

  private apply(vector: RHS): RHS {
    const values = new Map<Expr, Expr>(
      [...this.rates.keys()].map((name) => [symbol(`amplitude ${name}`), partOf(vector, name)]),
    );
    const substitute = rewriter((node) => values.get(node));
    return this.each((name) => substitute(partOf(this.image, name)));
  }

  /** The sum of polynomials in Q times vectors, by Horner's rule. */
  private evaluate(terms: readonly [Polynomial, RHS][]): RHS {
    let result: RHS = new Map();
    for (let degree = Math.max(...terms.map(([p]) => p.length)) - 1; degree >= 0; degree--) {
      const raised = this.apply(result);
      result = this.each((name) =>
        add(
          partOf(raised, name),
          ...terms.map(([p, vector]) => multiply(p[degree] ?? ZERO, partOf(vector, name))),
        ),
      );
    }
    return result;
  }

  /**
   * Along and across the normal. The shift's waves do not act back on the others, so their squared
   * speeds are the eigenvalues of Q² on the normal derivative of the shift.
   */
  private shiftSpeeds(): Expr[] {
    const { normal } = this;
    const labels = [...'xyz'];
    const gradient = (i: number, j: number): string => `B_${labels[i]}^${labels[j]}`;
    const along = (part: (axis: number) => Expr): Expr =>
      sum(normal.map((n, axis) => multiply(n, part(axis))));
    const columns = labels.map((_, k) => {
      const twice = this.apply(this.apply(new Map(normal.map((n, i) => [gradient(i, k), n]))));
      return labels.map((_, j) => along((i) => partOf(twice, gradient(i, j))));
    });
    const longitudinal = along((k) => along((j) => columns[k][j]));
    const transverse = divide(subtract(sum(columns.map((each, k) => each[k])), longitudinal), 2);
    return [longitudinal, transverse].map((square) => call('sqrt', square));
  }
}
