/**
 * For linear equations with constant coefficients in time, a step is a matrix. Squaring it k times
 * gives 2^k steps at once, so the crowded points of a spectral grid cost only a logarithm.
 */
import { InputError } from '@lapse/core';
import { span, type Batch } from '@lapse/kernels';
import { substituteFields, ZERO } from '@lapse/tensor';
import type { Layout } from '../layout.js';
import {
  hasFields,
  isComplexLinear,
  linearise,
  mentions,
  partnerOf,
} from '../symbolic/linearise.js';
import { denseBand, Diagonals, TOGETHER } from './diagonals.js';
import type { Buffer, Machine } from './machine.js';
import type { Stepper } from './stepper.js';

/** Columns are shared out in this many jobs for each thread. */
const JOBS_PER_THREAD = 4;

export function requirePropagator({ rates }: Layout): void {
  const isLinear = !hasFields(linearise(rates).map(({ coefficient }) => coefficient));
  const hasSource = rates.map(substituteFields(() => ZERO)).some((source) => source !== ZERO);
  if (isLinear && !hasSource && !mentions(rates, 't')) return;
  const cause = 'a propagator needs linear equations with no source and no dependence on time';
  throw new InputError(cause, [['grid', 'propagator']]);
}

export class Propagator {
  private readonly matrix: Diagonals;
  private readonly workspace: Buffer;
  /** The entries of the state whose columns are computed. */
  private readonly sources: number[];
  /** For a complex matrix: where the other part of each entry is. Its column is i times its own. */
  private readonly partners?: Int32Array;
  private readonly batches = new Map<Buffer, Batch>();
  private length?: number;

  constructor(
    private readonly machine: Machine,
    private readonly layout: Layout,
    private readonly stepper: Stepper,
  ) {
    const { components, points, length, rates, genericPlaces } = layout;
    this.matrix = new Diagonals(machine, denseBand(length));
    this.workspace = this.matrix.workspace(1);
    if (isComplexLinear(linearise(rates), components, genericPlaces)) {
      const starts = components.map(
        (name) => points * components.indexOf(partnerOf(name, components) as string),
      );
      this.partners = Int32Array.from(
        { length },
        (_, at) => starts[Math.floor(at / points)] + (at % points),
      );
    }
    this.sources = span(0, length - 1).filter((at) => !this.partners || at < this.partners[at]);
  }

  /** Advances the state by `length`, in steps of the integrator that are at most `longest`. */
  advance(length: number, longest: number): boolean {
    if (length !== this.length)
      this.build(length, Math.max(0, Math.ceil(Math.log2(length / longest))));
    const now = this.stepper.state;
    const batch =
      this.batches.get(now) ??
      this.machine.engine.batch([this.matrix.apply(1, [now, 0], [now, 0], this.workspace)]);
    this.batches.set(now, batch);
    batch.run();
    return now[0].values.every(Number.isFinite);
  }

  private build(length: number, squarings: number): void {
    const { machine, stepper, matrix, sources } = this;
    const size = this.layout.length;
    const jobs = JOBS_PER_THREAD * machine.engine.threads;
    const share = TOGETHER * Math.ceil(sources.length / TOGETHER / jobs);
    const columns = machine.allocate(jobs * share * size);
    const kept = stepper.state.map(({ values }) => values.slice());
    sources.forEach((source, column) => {
      stepper.state.forEach(({ values }) => values.fill(0));
      stepper.state[0].values[source] = 1;
      stepper.step(0, length / 2 ** squarings);
      stepper.state.forEach(({ values }, part) => columns[part].values.set(values, column * size));
    });
    stepper.state.forEach(({ values }, part) => values.set(kept[part]));
    const workspaces = span(1, Math.ceil(sources.length / share)).map(() =>
      matrix.workspace(share),
    );
    const square = machine.engine.batch(
      workspaces.map((workspace, job) => {
        const own = [columns, job * share * size] as const;
        return matrix.apply(share, own, own, workspace);
      }),
    );
    this.store(columns);
    for (let count = 0; count < squarings; count++) {
      square.run();
      this.store(columns);
    }
    for (const part of [square, ...columns, ...workspaces.flat()]) part.free();
    this.length = length;
  }

  private store(columns: Buffer): void {
    const { sources, partners, matrix } = this;
    const size = this.layout.length;
    const place = (row: number, column: number): number =>
      (column < row ? column - row + size : column - row) * size + row;
    columns.forEach(({ values }, part) => {
      const weights = matrix.weights[part].values;
      sources.forEach((source, column) => {
        for (let row = 0; row < size; row++) {
          const value = values[column * size + row];
          weights[place(row, source)] = value;
          if (partners)
            weights[place(partners[row], partners[source])] = row < partners[row] ? value : -value;
        }
      });
    });
  }
}
