/** Reads and overwrites the state of a refined grid. */
import type { Patch, Reduction } from '@lapse/core';
import { runOnce, type Kernel, type Triple } from '@lapse/kernels';
import type { Expr } from '@lapse/tensor';
import { AXES, cut, forEachPoint, pointsIn, tiles, type Box } from '../blocks/box.js';
import { evaluateOn } from '../blocks/evaluate.js';
import { assignmentKernel } from '../blocks/assignment.js';
import { ReductionPlan, SLAB_POINTS } from '../blocks/reduction.js';
import { pointInterpolator } from '../uniform/interpolator.js';
import type { Mesh } from '../uniform/mesh.js';
import type { Hierarchy } from './hierarchy.js';
import { inPlace, type Level, type LevelPatch } from './level.js';
import { finestAt, readerOf } from './reading.js';
import { without } from './region.js';
import type { Stepper } from './stepper.js';

type Evaluation = <Result>(
  level: Level,
  patch: LevelPatch,
  box: Box,
  time: number,
  use: (outputs: Float64Array[]) => Result,
) => Result;

export class Probes {
  readonly kernels: Kernel[] = [];

  constructor(
    private readonly mesh: Mesh,
    private readonly hierarchy: Hierarchy,
    private readonly stepper: Stepper,
  ) {}

  /** Each volume counts once, on the finest level that has it. */
  reducer(quantities: readonly Expr[], region?: Expr): (time: number) => Reduction[] {
    const { mesh, hierarchy } = this;
    const plan = new ReductionPlan(mesh.scheme.fields, mesh.flips, quantities, region);
    const evaluate = this.evaluation(plan.outputs);
    const slabsOf = (level: number, { block }: LevelPatch): Box[] =>
      without([block.box], hierarchy.covered(level)).flatMap((box) =>
        cut(box, 2, pointsIn(box) / SLAB_POINTS),
      );
    return (time) => {
      const totals = plan.start();
      hierarchy.levels.forEach((level, number) => {
        for (const patch of level.patches) {
          for (const slab of slabsOf(number, patch)) {
            const [wx, wy, wz] = AXES.map((a) => mesh.weights(a, level.frame.lattice, slab));
            const [volumes, [x, y, z]] = [new Float64Array(pointsIn(slab)), slab.lower];
            let at = 0;
            forEachPoint(slab, (i, j, k) => (volumes[at++] = wx[i - x] * wy[j - y] * wz[k - z]));
            evaluate(level, patch, slab, time, (outputs) => plan.add(totals, outputs, volumes));
          }
        }
      });
      return totals;
    };
  }

  interpolator(
    quantities: readonly Expr[],
  ): (points: readonly Triple[], time: number) => number[][] {
    const { mesh, stepper } = this;
    const { levels } = this.hierarchy;
    const valuesAt = pointInterpolator(mesh, quantities);
    // The scale matters only next to an axis of rotation.
    const scaleAt = (point: Triple): number => {
      const place = mesh.options.symmetry.rotations.length > 0 && mesh.locate(point);
      return place ? finestAt(levels, place.index).frame.scale : 1;
    };
    return (points, time) => {
      stepper.fillGhosts();
      const read = readerOf(levels, stepper.shown);
      return points.map((point) => valuesAt(read, point, time, scaleAt(point)));
    };
  }

  sampler(quantities: readonly Expr[]): (time: number) => Patch[] {
    const evaluate = this.evaluation(quantities);
    return (time) =>
      this.hierarchy.levels.flatMap((level) =>
        level.patches.map((patch) => ({
          level: level.frame.level,
          coordinates: AXES.map((a) =>
            this.mesh.coordinates(a, level.frame.lattice, patch.block.box),
          ),
          values: evaluate(level, patch, patch.block.box, time, (outputs) =>
            outputs.map((output) => new Float64Array(output)),
          ),
        })),
      );
  }

  assigner(values: ReadonlyMap<string, Expr>): (time: number) => void {
    const { mesh, hierarchy, stepper } = this;
    const { kernel, needsGhosts } = assignmentKernel(mesh.scheme, values);
    this.kernels.push(kernel);
    return (time) => {
      const { engine, levels } = hierarchy;
      const { shown } = stepper;
      if (needsGhosts) stepper.fillGhosts();
      for (const level of levels) {
        const routine = hierarchy.routine(kernel, level.frame.level, time);
        const jobs = level.patches.flatMap((patch) =>
          tiles(needsGhosts ? patch.block.box : patch.evolved, engine.threads).map((tile) => [
            inPlace(routine, patch, shown, tile),
          ]),
        );
        if (!runOnce(engine, jobs)) level.requireFinite(mesh.scheme, shown, time);
        level.fillOwnGhosts(shown);
      }
      stepper.show(shown);
    };
  }

  private evaluation(quantities: readonly Expr[]): Evaluation {
    const { hierarchy, stepper } = this;
    const kernel = this.mesh.scheme.evaluationKernel('quantities', quantities);
    this.kernels.push(kernel);
    return ({ frame }, { block, registers }, box, time, use) => {
      stepper.fillGhosts();
      const routine = hierarchy.routine(kernel, frame.level, time);
      const state = registers[stepper.shown];
      return evaluateOn(hierarchy.engine, routine, quantities.length, { block, state, box }, use);
    };
  }
}
