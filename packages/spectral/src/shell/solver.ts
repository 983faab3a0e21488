/** Solves for some fields together, starting from the values that they have. */
import { RunError } from '@lapse/core';
import { maxNorm } from '@lapse/numerics';
import { ZERO, type Expr } from '@lapse/tensor';
import { Algebra } from './algebra.js';
import { Anderson } from './anderson.js';
import { COEFFICIENTS, coefficientsOf, MeanOperator, type FaceRule } from './mean-operator.js';
import type { Store } from './store.js';

/** One component's equations, carried by the store. */
export interface Unknown {
  readonly component: number;
  readonly interior: Expr;
  readonly faces: readonly FaceRule[];
}

const MOST_ITERATIONS = 60;
/** The Jacobian is found afresh after this many iterations beyond the first of each solve. */
const PATIENCE = 300;

export class Solver {
  readonly residuals: Algebra;
  readonly jacobian: Algebra;
  /** The mean Jacobian, and last the iterations spent with it: all that a restart needs. */
  private readonly memory: Float64Array;
  private operators: MeanOperator[] = [];
  private work?: { x: Float64Array; g: Float64Array; parts: Float64Array[][]; anderson: Anderson };

  constructor(
    private readonly store: Store,
    readonly unknowns: readonly Unknown[],
    private readonly name: string,
    private readonly tolerance: number,
  ) {
    const rows = unknowns.map(({ interior, faces }) =>
      [interior, ...faces].map((each) => (typeof each === 'string' ? ZERO : each)),
    );
    this.residuals = new Algebra(store, rows.flat());
    this.jacobian = new Algebra(
      store,
      rows.flatMap((own, n) =>
        own.flatMap((row) => coefficientsOf(row, store.components[unknowns[n].component])),
      ),
    );
    this.memory = new Float64Array(unknowns.length * COEFFICIENTS * store.shell.ray.length + 1);
  }

  get bytes(): number {
    const history = 2 * MOST_ITERATIONS * this.unknowns.length * this.store.shell.length;
    return this.residuals.bytes + this.jacobian.bytes + 8 * history;
  }

  solve(time: number): void {
    const { store, unknowns, memory } = this;
    const { x, g, parts, anderson } = (this.work ??= this.allocate());
    if (this.operators.length === 0 || memory[memory.length - 1] > PATIENCE) this.linearise(time);
    unknowns.forEach(({ component }, n) => parts[0][n].set(store.array(component)));
    anderson.forget();
    for (let iterations = 1; ; iterations++) {
      this.correction(time, parts[1]);
      const error = anderson.improve(x, g);
      unknowns.forEach(({ component }, n) => {
        store.array(component).set(parts[0][n]);
        store.changed(component);
      });
      const size = maxNorm(x);
      if (error <= this.tolerance * size && size < Infinity) return;
      memory[memory.length - 1]++;
      if (iterations < MOST_ITERATIONS && Number.isFinite(error)) continue;
      const state = `its error is ${(error / size).toExponential(1)} after ${iterations} iterations`;
      const advice = 'The slice may be ending; otherwise try more points, or a shorter time step';
      throw new RunError(
        `the solve for ${this.name} did not converge at t = ${Number(time.toPrecision(6))}: ${state}. ${advice}`,
      );
    }
  }

  save(): Float64Array {
    return this.memory.slice();
  }

  restore(saved: Float64Array): void {
    this.memory.set(saved);
    this.factorise();
  }

  private allocate(): NonNullable<Solver['work']> {
    const { length } = this.store.shell;
    const [x, g] = [0, 1].map(() => new Float64Array(this.unknowns.length * length));
    const parts = [x, g].map((whole) =>
      this.unknowns.map((_, n) => whole.subarray(n * length, (n + 1) * length)),
    );
    return { x, g, parts, anderson: new Anderson(x.length) };
  }

  /** The residual, with the conditions on the faces, under the inverse of the mean Jacobian. */
  private correction(time: number, targets: readonly Float64Array[]): void {
    const { store } = this;
    const { ray, length } = store.shell;
    const rows = this.residuals.run(time);
    this.unknowns.forEach(({ component, faces }, n) => {
      const target = targets[n];
      const values = store.array(component);
      target.set(rows[3 * n]);
      for (let start = 0; start < length; start += ray.length) {
        for (let side = 0; side < 2; side++) {
          const at = start + side * (ray.length - 1);
          target[at] =
            faces[side] === 'free'
              ? values[at] - ray.limit(values, start, side, store.parities[component])
              : rows[3 * n + 1 + side][at];
        }
      }
      this.operators[n].invert(target);
    });
  }

  private linearise(time: number): void {
    const { ray, shares } = this.store.shell;
    const rows = this.jacobian.run(time);
    this.memory.fill(0);
    for (let line = 0; line < this.unknowns.length * COEFFICIENTS; line++) {
      const first = line + 2 * COEFFICIENTS * Math.floor(line / COEFFICIENTS);
      for (let i = 0; i < ray.length; i++) {
        const values = rows[first + COEFFICIENTS * (1 + [0, ray.length - 1].indexOf(i))];
        shares.forEach(
          (share, n) => (this.memory[line * ray.length + i] += share * values[n * ray.length + i]),
        );
      }
    }
    this.factorise();
  }

  private factorise(): void {
    const { shell, parities } = this.store;
    const size = COEFFICIENTS * shell.ray.length;
    this.operators = this.unknowns.map(
      ({ component, faces }, n) =>
        new MeanOperator(shell, this.memory.subarray(n * size), faces, parities[component]),
    );
  }
}
