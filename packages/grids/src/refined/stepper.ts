/** Advances the levels by the method of Berger and Oliger (1984), and regrids on the way. */
import type { Integrator, StageHook } from '@lapse/core';
import { denseOutput, stageWeights } from './dense-output.js';
import type { ErrorEstimate } from './estimate.js';
import type { Hierarchy } from './hierarchy.js';
import type { Layout } from './layout.js';
import type { Refinement } from './options.js';
import { volumeOf, type Region } from './region.js';
import type { Tracks } from './tracks.js';

export interface StepperParts {
  readonly integrator: Integrator;
  readonly options: Refinement;
  readonly layout: Layout;
  readonly hierarchy: Hierarchy;
  readonly tracks: Tracks;
  readonly estimate?: ErrorEstimate;
}

export class Stepper {
  /** For each level, its steps since it last laid out the finer ones. */
  readonly ages: Float64Array;
  /** They run only when all levels take each stage together. */
  hooks: readonly StageHook[] = [];
  /** The register that probes and hooks see; 0 between steps. */
  shown = 0;
  private ghostsAreFilled = false;
  private readonly weights: number[][][];
  private readonly shares: number[];

  constructor(private readonly parts: StepperParts) {
    this.ages = new Float64Array(parts.layout.frames.length);
    this.weights = denseOutput(parts.integrator);
    this.shares = stageWeights(parts.integrator);
  }

  /** The finest level that shares the time step of the base grid. */
  get shared(): number {
    const { hierarchy, layout, options } = this.parts;
    const finest = (hierarchy.levels.length || layout.initial.length) - 1;
    return Math.max(0, finest - (options.subcycling ?? finest));
  }

  /** Returns the number of point updates. */
  step(time: number, step: number): number {
    const updates = this.advance(0, this.shared, time, step, 0);
    this.show(0);
    this.parts.hierarchy.faults.raise();
    return updates;
  }

  /** Also to be called when the shown state has been changed. */
  show(register: number): void {
    this.shown = register;
    this.ghostsAreFilled = false;
  }

  /** Ghosts are no part of the state: stages fill their own, and probes call this. */
  fillGhosts(): void {
    if (!this.ghostsAreFilled) this.parts.hierarchy.fillGhostsAbove(0, this.shown);
    this.ghostsAreFilled = true;
  }

  /** The boxes that the levels finer than one should have now. Its own ghosts must be filled. */
  arrangeAbove(fixed: number): Region[] {
    const { hierarchy, layout, tracks, estimate } = this.parts;
    const { site, levels } = hierarchy;
    if (estimate) hierarchy.fillGhostsAbove(fixed, 0);
    const flagged = levels.map((level, at) =>
      estimate && at >= fixed ? estimate.flag(site, level, hierarchy.covered(at)) : [],
    );
    return layout.arrange(fixed, levels[fixed].boxes, tracks.centres, flagged);
  }

  /** Takes a step on the levels `first` to `last` together; it is this `half` of their parent's. */
  private advance(first: number, last: number, time: number, step: number, half: number): number {
    const { hierarchy, integrator, tracks } = this.parts;
    const together = hierarchy.levels.slice(first, last + 1);
    const finer = hierarchy.couplings.at(last);
    integrator.stages.forEach((stage, at) => {
      const take = (): void => this.stage(first, last, at, time, step, half);
      if (finer) finer.record(at, stage.from, take);
      else take();
    });
    let updates = 0;
    for (const level of together) {
      level.finishStep(integrator);
      tracks.finishStep(level);
      updates += volumeOf(level.boxes);
    }
    if (finer) {
      finer.record(integrator.stages.length, 0);
      for (const part of [0, 1])
        updates += this.advance(last + 1, last + 1, time + (part * step) / 2, step / 2, part);
    }
    for (let level = last; level >= first; level--) hierarchy.restrict(level, time + step);
    this.regrid(first, time + step, half);
    return updates;
  }

  private stage(
    first: number,
    last: number,
    at: number,
    time: number,
    step: number,
    half: number,
  ): void {
    const { hierarchy, integrator, tracks } = this.parts;
    const { levels, couplings, stageKernels, faults } = hierarchy;
    const stage = integrator.stages[at];
    const now = time + stage.time * step;
    const next = time + (integrator.stages[at + 1]?.time ?? 1) * step;
    this.show(stage.from);
    for (const hook of this.hooks) hook.beforeStage?.(stage, now, step);
    if (first > 0)
      couplings[first - 1].blendGhosts(
        stage.from,
        this.weights[half][at],
        hierarchy.limiter(first, now),
      );
    for (let level = first; level < last; level++)
      couplings[level].fillGhosts(stage.from, hierarchy.limiter(level + 1, now));
    const scalars = stageKernels.scalarsFor(stage, now, next, step);
    for (const level of levels.slice(first, last + 1)) {
      tracks.stage(level, stage, now, step);
      hierarchy.tally(level, stage.from, now, this.shares[at] * step);
      faults.check(level.stage(stage, at, scalars), level, stage.to, next);
    }
    this.show(stage.to);
    // A hook would otherwise stumble over the fault, and report its own.
    if (this.hooks.length > 0) faults.raise();
    for (const hook of this.hooks) hook.afterStage?.(stage, next, step);
  }

  private regrid(fixed: number, time: number, half: number): void {
    const { hierarchy, layout, tracks, estimate, options, integrator } = this.parts;
    if (!(tracks.moves || estimate) || fixed === layout.frames.length - 1) return;
    if (++this.ages[fixed] < options.regrid_steps) return;
    this.ages.fill(0, fixed);
    hierarchy.faults.raise();
    if (estimate && fixed > 0)
      hierarchy.couplings[fixed - 1].blendGhosts(0, this.weights[half][integrator.stages.length]);
    hierarchy.rebuild(fixed, this.arrangeAbove(fixed), time);
  }
}
