/** The kernels of a stage: right-hand sides, the integrator's update and the projection, fused. */
import { InputError, type Integrator, type RHS, type Stage, type System } from '@lapse/core';
import {
  entry,
  scratch,
  span,
  stencilPasses,
  stencilWeights,
  type Assignment,
  type Kernel,
  type Pass,
  type Scalars,
  type Strides,
} from '@lapse/kernels';
import {
  add,
  divide,
  field,
  leavesOf,
  multiply,
  ONE,
  rewriter,
  show,
  substituteFields,
  subtract,
  sum,
  symbol,
  type Expr,
} from '@lapse/tensor';
import { Balance } from './balance.js';
import { stableGradients } from './gradients.js';
import { RESULT, STATE, type Scheme } from './scheme.js';
import { stiffening } from './stiffening.js';

const BASE = 'base';
const incrementArray = (n: number): string => `increment${n}`;
/** For each axis, the state at the first point of a sliding stencil. */
export const slidingArray = (axis: number): string => `sliding${axis}`;

export class StageKernels {
  /** One stage of each shape; each shape gets an update pass of its own. */
  private readonly shapes: Map<string, Stage>;
  private readonly last: Stage;
  private readonly mostIncrements: number;

  constructor(
    private readonly scheme: Scheme,
    private readonly system: System,
    { stages }: Integrator,
    /** Of all the registers, if they are known in advance. */
    private readonly strides?: Strides,
  ) {
    this.last = stages[stages.length - 1];
    this.shapes = new Map(stages.map((stage) => [this.shapeOf(stage), stage]));
    this.mostIncrements = Math.max(...stages.map(({ increments }) => increments.length));
  }

  /** The register behind each array of the kernels. */
  registersFor({ from, to, base, increments }: Stage): Record<string, number> {
    const extra = span(0, this.mostIncrements - 1).map((n) => [
      incrementArray(n),
      increments[n]?.[0] ?? base,
    ]);
    return { [STATE]: from, [RESULT]: to, [BASE]: base, ...Object.fromEntries(extra) };
  }

  /** `time` is that of the stage's rates, and `next` that of its result. */
  scalarsFor(stage: Stage, time: number, next: number, step: number): Scalars {
    const { increments, rate } = stage;
    const scalars: Record<string, number> = { t: time, next, rate: rate * step };
    const own = this.shapeOf(stage);
    for (const shape of this.shapes.keys()) scalars[shape] = Number(shape === own);
    for (let n = 0; n < this.mostIncrements; n++) scalars[`weight${n}`] = increments[n]?.[1] ?? 0;
    return scalars;
  }

  /** With centred and upwinded stencils and dissipation; `replaced` rates get no dissipation. */
  bulk(name: string, replaced: RHS = new Map()): Kernel {
    const { scheme, system } = this;
    // Dissipation keeps pace with the time step, which follows the fastest speed.
    const pace = scheme.lower(system.maxSpeed ?? ONE);
    const strengths = scheme.dissipation().map((strength) => multiply(strength, pace));
    const balance = new Balance(scheme, system.balanceLaws, replaced);
    const forces = stiffening(scheme, system);
    const stabilise = stableGradients(scheme, system);
    const rates = this.lowered(
      new Map([...system.rates, ...balance.localRates(), ...replaced]),
    ).map((rate, slot) => {
      const { name } = scheme.components[slot];
      const force = forces.get(name);
      return stabilise(force && !replaced.has(name) ? add(rate, force) : rate);
    });
    const dissipation = scheme.components.map(({ name, field: owner }) =>
      system.isDamped(owner) && !replaced.has(name) ? { name, strengths } : undefined,
    );
    const { passes, values, nextScratch } = stencilPasses(rates, scheme.differences, dissipation);
    const balanced = balance.complete(values, nextScratch);
    const kept = balanced.rates.map((value): Assignment => [nextScratch(), value]);
    // The algebra leaves the memory idle: fetch what the update and the next row will miss.
    const ahead = [0, 1, scheme.ghosts[2]];
    const prefetch =
      this.strides &&
      values.flatMap((_, slot) => [
        entry(BASE, slot),
        entry(RESULT, slot),
        entry(STATE, slot, ahead),
      ]);
    return this.finish(
      name,
      [...passes, ...balanced.passes, { assignments: kept, prefetch }],
      kept,
    );
  }

  /** For ghost layers. The stencils' places and weights are set by `slidingScalars`. */
  sliding(name: string, rates: RHS, order: number): Kernel {
    const { scheme } = this;
    const { spacing } = scheme.differences.options;
    const slide = rewriter((node) => {
      if (node.op !== 'field') return undefined;
      const [slot, axis] = [scheme.slotOf(node.name), node.derivative.indexOf(1)];
      const count = node.derivative.reduce((total, n) => total + n);
      if (count === 0) return entry(STATE, slot);
      if (count > 1)
        throw new InputError(
          `a boundary's equations cannot use ${show(node)}, a second derivative`,
        );
      const term = (n: number): Expr =>
        multiply(
          divide(symbol(`slope${axis}_${n}`), spacing[axis]),
          entry(slidingArray(axis), slot, [0, 0, 0].with(axis, n)),
        );
      return sum(span(0, order).map(term));
    });
    const kept = this.lowered(rates).map((rate, slot): Assignment => [scratch(slot), slide(rate)]);
    return this.finish(name, [{ assignments: kept }], kept);
  }

  private lowered(rates: RHS): Expr[] {
    return this.scheme.components.map(({ name }) => {
      const rate = rates.get(name);
      if (!rate) throw new InputError(`the boundary gives no equation for dt(${name})`);
      const lowered = this.scheme.lower(this.system.eliminateTime(rate));
      const tooHigh = leavesOf([lowered], 'field').find(
        ({ derivative }) => Math.max(...derivative) > 4,
      );
      if (tooHigh)
        throw new InputError(`dt(${name}) uses ${show(tooHigh)}, which needs more ghost points`);
      return lowered;
    });
  }

  private finish(name: string, passes: Pass[], rates: readonly Assignment[]): Kernel {
    const updates = [...this.shapes.values()].map((stage) =>
      this.update(
        stage,
        rates.map(([slot]) => slot),
      ),
    );
    const arrays = [
      STATE,
      RESULT,
      BASE,
      ...span(0, this.mostIncrements - 1).map(incrementArray),
      ...span(0, 2).map(slidingArray),
    ];
    const { strides } = this;
    return {
      name,
      passes: [...passes, ...updates],
      strides: strides && Object.fromEntries(arrays.map((array) => [array, strides])),
    };
  }

  private shapeOf(stage: Stage): string {
    return stage === this.last ? 'last' : `shape${stage.increments.length}`;
  }

  private update(stage: Stage, rates: readonly Expr[]): Pass {
    const { scheme, system } = this;
    const updated = rates.map((rate, slot) => {
      const base = entry(BASE, slot);
      const increment = (n: number): Expr =>
        multiply(symbol(`weight${n}`), subtract(entry(incrementArray(n), slot), base));
      const change = [
        multiply(symbol('rate'), rate),
        ...span(0, stage.increments.length - 1).map(increment),
      ];
      return add(base, sum(change));
    });
    const afterUpdate = rewriter((node) => {
      if (node === symbol('t')) return symbol('next');
      if (node.op !== 'field') return undefined;
      if (node !== field(node.name))
        throw new InputError(`a projection cannot use the derivative ${show(node)}`);
      return updated[scheme.slotOf(node.name)];
    });
    const project = substituteFields((name) =>
      stage === this.last ? system.projections.get(name) : undefined,
    );
    const assignments = scheme.components.map(({ name }, slot): Assignment => {
      const projected = project(system.limits.get(name) ?? field(name));
      return [entry(RESULT, slot), afterUpdate(scheme.lower(projected))];
    });
    return { assignments, when: symbol(this.shapeOf(stage)), watched: true };
  }
}

/** Where a sliding stencil starts: it stays inside the ghost layer on the given side, −1, 0 or 1. */
export const slidingStart = (side: number, order: number): number => (-order * (1 + side)) / 2;

export function slidingScalars(sides: readonly number[], order: number): Scalars {
  const weights = sides.flatMap((side, axis) => {
    const first = slidingStart(side, order);
    return stencilWeights(span(first, first + order), 1).map((weight, n) => [
      `slope${axis}_${n}`,
      weight,
    ]);
  });
  return Object.fromEntries(weights);
}
