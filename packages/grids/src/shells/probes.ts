/** Reads and overwrites the state of the patches. Their ghosts must be filled. */
import type { Reduction, ShellReader } from '@lapse/core';
import { runOnce, type Kernel, type Routine, type Triple } from '@lapse/kernels';
import { evaluator, leavesOf, type Expr, type ExprOf } from '@lapse/tensor';
import { assignmentKernel } from '../blocks/assignment.js';
import { AXES, sizeOf } from '../blocks/box.js';
import { evaluateOn } from '../blocks/evaluate.js';
import { leafInterpolator } from '../blocks/lagrange.js';
import type { ReductionPlan } from '../blocks/reduction.js';
import { latticeScalars, RESULT, STATE } from '../blocks/scheme.js';
import { forEachRay, partsOf, type Part } from './rays.js';
import type { Shells } from './shells.js';
import type { ShellPatch } from './sphere.js';

export class ShellProbes {
  readonly kernels: Kernel[] = [];

  constructor(private readonly shells: Shells) {}

  reducer(plan: ReductionPlan): (time: number) => Reduction[] {
    const { sphere } = this.shells;
    const evaluate = this.evaluation(plan.outputs);
    return (time) => {
      const [tallies, depths] = [plan.start(), sphere.depths()];
      for (const part of partsOf(sphere)) {
        evaluate(part, time, (outputs) => {
          let end = 0;
          forEachRay(part, (j, k) => {
            end += depths.length;
            const row = outputs.map((output) => output.subarray(end - depths.length, end));
            const across = [sphere.solidAngle(part.patch, j, k), 1].map((n) => Float64Array.of(n));
            plan.add(tallies, row, [depths, ...across]);
          });
        });
      }
      return plan.combine([tallies]);
    };
  }

  reader(quantities: readonly Expr[], parts: readonly Part[]): ShellReader['read'] {
    const evaluate = this.evaluation(quantities);
    return function* (time) {
      for (const part of parts)
        yield evaluate(part, time, (outputs) => outputs.map((output) => new Float64Array(output)));
    };
  }

  interpolator(quantities: readonly Expr[]): (point: Triple, time: number) => number[] {
    const { shells } = this;
    const { sphere } = shells;
    const { scheme, block, spacing } = sphere;
    const wanted = leavesOf(quantities, 'field');
    const parities = wanted.map(({ name, derivative }) =>
      AXES.map((a) => scheme.components[scheme.slotOf(name)].parity[a] * (-1) ** derivative[a]),
    );
    const outer = evaluator(quantities);
    const inner = evaluator(wanted.map((leaf) => scheme.reduce(leaf)));
    const stored = inner.inputs.filter((leaf): leaf is ExprOf<'field'> => leaf.op === 'field');
    const interpolate = leafInterpolator(scheme, stored);
    const feed = (
      { inputs, run }: typeof inner,
      leaves: readonly number[],
      scalars: Readonly<Record<string, number>>,
    ): number[] => {
      let next = 0;
      return run(inputs.map(({ op, name }) => (op === 'field' ? leaves[next++] : scalars[name])));
    };
    return (point, t) => {
      const { patch, index, signs } = sphere.locate(point);
      const { offset, curved } = patch.lattice;
      const [x, y, z] = AXES.map((a) => (index[a] + offset[a]) * spacing[a]);
      const found = interpolate(block, shells.current.values, index, spacing);
      const leaves = feed(inner, found, { ...curved?.scalars, x, y, z }).map((value, at) =>
        AXES.reduce((all, a) => (signs[a] < 0 ? all * parities[at][a] : all), value),
      );
      return feed(outer, leaves, { x: point[0], y: point[1], z: point[2], t });
    };
  }

  assigner(values: ReadonlyMap<string, Expr>): (time: number) => void {
    const { shells } = this;
    const { block, scheme, patches } = shells.sphere;
    const { kernel, needsGhosts } = assignmentKernel(scheme, values);
    const routineAt = this.routinesFor(kernel);
    return (time) => {
      const jobs = patches.map((patch) => {
        const box = needsGhosts ? patch.box : shells.evolvedIn(patch);
        const view = block.view(shells.current, box.lower);
        const arrays = { [STATE]: view, [RESULT]: view };
        return [{ routine: routineAt(patch, time), size: sizeOf(box), origin: box.lower, arrays }];
      });
      if (!runOnce(shells.engine, jobs)) shells.requireFinite(shells.current, time);
    };
  }

  private evaluation(
    quantities: readonly Expr[],
  ): <Result>(part: Part, time: number, use: (outputs: Float64Array[]) => Result) => Result {
    const { shells } = this;
    const { block, scheme } = shells.sphere;
    const routineAt = this.routinesFor(scheme.evaluationKernel('quantities', quantities));
    return ({ patch, box }, time, use) => {
      const points = { block, state: shells.current, box };
      return evaluateOn(shells.engine, routineAt(patch, time), quantities.length, points, use);
    };
  }

  private routinesFor(kernel: Kernel): (patch: ShellPatch, time: number) => Routine {
    this.kernels.push(kernel);
    const known = new Map<ShellPatch, Routine>();
    return (patch, time) => {
      const routine =
        known.get(patch) ?? this.shells.engine.routine(kernel, latticeScalars(patch.lattice));
      known.set(patch, routine);
      routine.set({ t: time });
      return routine;
    };
  }
}
