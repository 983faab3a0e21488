/** Reads and overwrites the state of all levels. Every process must make the same calls. */
import type { Reduction } from '@lapse/core';
import { runOnce, type Kernel, type Triple } from '@lapse/kernels';
import type { Expr } from '@lapse/tensor';
import { assignmentKernel } from '../blocks/assignment.js';
import { AXES, cut, pointsIn, tiles, type Box } from '../blocks/box.js';
import { evaluateOn } from '../blocks/evaluate.js';
import { ReductionPlan, SLAB_POINTS } from '../blocks/reduction.js';
import type { Lattice } from '../blocks/scheme.js';
import { pointInterpolator } from '../uniform/interpolator.js';
import type { Mesh } from '../uniform/mesh.js';
import type { Hierarchy } from './hierarchy.js';
import { inPlace } from './level.js';
import { interpolation } from './reading.js';
import { without } from './region.js';
import type { Stepper } from './stepper.js';

type Visitor = (outputs: Float64Array[], slab: Box, lattice: Lattice) => void;

export class Probes {
  readonly kernels: Kernel[] = [];

  constructor(
    private readonly mesh: Mesh,
    private readonly hierarchy: Hierarchy,
    private readonly stepper: Stepper,
  ) {}

  reducer(quantities: readonly Expr[], region?: Expr): (time: number) => Reduction[] {
    const { mesh, hierarchy } = this;
    const plan = new ReductionPlan(mesh.scheme.fields, mesh.flips, quantities, region);
    const survey = this.survey(plan.outputs);
    return (time) => {
      const tallies = plan.start();
      survey(time, (outputs, slab, lattice) => {
        const weights = AXES.map((a) => mesh.weights(a, lattice, slab));
        plan.add(tallies, outputs, weights);
      });
      return plan.combine(hierarchy.crew.gather(tallies));
    };
  }

  /** The greatest value of a quantity that is never negative, such as a speed. */
  greatest(quantity: Expr): (time: number) => number {
    const survey = this.survey([quantity]);
    return (time) => {
      let most = 0;
      survey(time, ([values]) => {
        for (const value of values) most = Math.max(most, value);
      });
      return Math.max(...this.hierarchy.crew.gather(most));
    };
  }

  interpolator(
    quantities: readonly Expr[],
  ): (points: readonly Triple[], time: number) => number[][] {
    const { mesh, hierarchy, stepper } = this;
    const interpolate = interpolation(mesh, hierarchy.crew, pointInterpolator(mesh, quantities));
    return (points, time) => {
      stepper.fillGhosts();
      return interpolate(hierarchy.levels, stepper.shown, points, time);
    };
  }

  assigner(values: ReadonlyMap<string, Expr>): (time: number) => void {
    const { mesh, hierarchy, stepper } = this;
    const { kernel, needsGhosts } = assignmentKernel(mesh.scheme, values);
    this.kernels.push(kernel);
    return (time) => {
      const { engine, levels, faults } = hierarchy;
      const { shown } = stepper;
      if (needsGhosts) stepper.fillGhosts();
      for (const level of levels) {
        const routine = hierarchy.routine(kernel, level.frame.level, time);
        const jobs = level.patches.flatMap((patch) =>
          tiles(needsGhosts ? patch.box : patch.evolved, engine.threads).map((tile) => [
            inPlace(routine, patch, shown, tile),
          ]),
        );
        faults.check(runOnce(engine, jobs), level, shown, time);
        level.fillOwnGhosts(shown);
      }
      stepper.show(shown);
      faults.raise();
    };
  }

  /** Shows quantities on this process's points. Each volume counts once, on its finest level. */
  private survey(quantities: readonly Expr[]): (time: number, visit: Visitor) => void {
    const { hierarchy, stepper } = this;
    const kernel = this.mesh.scheme.evaluationKernel('quantities', quantities);
    this.kernels.push(kernel);
    return (time, visit) => {
      stepper.fillGhosts();
      for (const { frame, patches } of hierarchy.levels) {
        const routine = hierarchy.routine(kernel, frame.level, time);
        for (const { block, registers } of patches) {
          const slabs = without([block.box], hierarchy.covered(frame.level)).flatMap((box) =>
            cut(box, 2, pointsIn(box) / SLAB_POINTS),
          );
          for (const box of slabs) {
            const on = { block, state: registers[stepper.shown], box };
            evaluateOn(hierarchy.engine, routine, quantities.length, on, (outputs) =>
              visit(outputs, box, frame.lattice),
            );
          }
        }
      }
    };
  }
}
