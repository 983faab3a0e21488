/** Fields on a shell. Their derivatives are found when asked for, and kept until they change. */
import { InputError, type Field } from '@lapse/core';
import { reduceFields } from '@lapse/grids/internal';
import type { Engine, Storage } from '@lapse/kernels';
import { show, type Expr, type ExprOf, type Rewrite } from '@lapse/tensor';
import { alongRuns } from './products.js';
import type { Shell } from './shell.js';

/** Orders along r, θ and φ. Each is a derivative, along one axis, of an earlier one. */
const ORDERS = ['000', '100', '200', '010', '020', '001', '002', '110', '101', '011'];
const PARENTS = [0, 0, 0, 0, 0, 0, 0, 1, 1, 5];

export class Store {
  readonly components: readonly string[];
  /** Across a centre. */
  readonly parities: readonly number[];
  /** Leaves the stored components, with Cartesian derivatives. */
  readonly reduce: Rewrite;
  /** The number of arrays: every component, then every first derivative along r, and so on. */
  readonly slots: number;
  private readonly isCurrent: boolean[];
  private opened?: { engine: Engine; storage: Storage; arrays: Float64Array[] };

  constructor(
    readonly shell: Shell,
    readonly fields: readonly Field[],
  ) {
    const { components, reduce } = reduceFields(fields, shell.symmetry);
    this.components = components.map(({ name }) => name);
    this.parities = components.map(({ parity }) => parity[0]);
    this.reduce = reduce;
    this.slots = components.length * (shell.directions ? ORDERS.length : 3);
    this.isCurrent = Array<boolean>(this.slots).fill(false);
  }

  open(engine: Engine): void {
    const { length } = this.shell;
    const storage = engine.allocate(Math.max(1, this.slots) * length);
    const arrays = this.isCurrent.map((_, slot) =>
      storage.values.subarray(slot * length, (slot + 1) * length),
    );
    this.opened = { engine, storage, arrays };
  }

  get parts(): NonNullable<Store['opened']> {
    if (!this.opened) throw new Error('the domain is not open yet');
    return this.opened;
  }

  /** All components, one after the other. After writing to them, call `changed`. */
  get state(): Float64Array {
    return this.parts.storage.values.subarray(0, this.components.length * this.shell.length);
  }

  /** A Cartesian expression, in the stored components and the coordinates of the shell. */
  carry(expr: Expr): Expr {
    return this.shell.toChart(this.reduce(expr));
  }

  slotOf(leaf: ExprOf<'field'>): number {
    const order = ORDERS.indexOf(leaf.derivative.slice(0, 3).join(''));
    const component = this.components.indexOf(leaf.name);
    if (order >= 0 && component >= 0) return order * this.components.length + component;
    throw new InputError(`this grid has at most second derivatives of fields, so no ${show(leaf)}`);
  }

  changed(component?: number): void {
    if (component === undefined) this.isCurrent.fill(false);
    else
      for (let slot = component; slot < this.slots; slot += this.components.length)
        this.isCurrent[slot] = false;
  }

  array(slot: number): Float64Array {
    const to = this.parts.arrays[slot];
    const { length } = this.components;
    if (slot < length || this.isCurrent[slot]) return to;
    const { ray, directions } = this.shell;
    const component = slot % length;
    const order = (slot - component) / length;
    const from = this.array(PARENTS[order] * length + component);
    const [, theta, phi] = ORDERS[order];
    if (order < 3) alongRuns(ray.derivative(order, this.parities[component]), from, to);
    else if (theta !== '0') directions?.alongTheta(Number(theta), from, to);
    else directions?.alongPhi(Number(phi), from, to);
    this.isCurrent[slot] = true;
    return to;
  }

  /** Gives the faces the values that the nodes imply; with `keep`, only where they have none. */
  completeFaces(component: number, keep = false): void {
    const { ray } = this.shell;
    const values = this.array(component);
    for (let start = 0; start < values.length; start += ray.length) {
      for (let side = 0; side < 2; side++) {
        const at = start + side * (ray.length - 1);
        if (!keep || !Number.isFinite(values[at]))
          values[at] = ray.limit(values, start, side, this.parities[component]);
      }
    }
    this.changed(component);
  }
}
