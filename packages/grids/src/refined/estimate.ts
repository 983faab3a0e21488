/** Finds the cells in which a level does not resolve the solution. */
import { InputError, located } from '@lapse/core';
import { entry, span, stencilWeights, type Kernel, type Routine } from '@lapse/kernels';
import { add, call, didYouMean, divide, linear, sum, type Expr } from '@lapse/tensor';
import { forEachPoint, intersect, sizeOf, triple, type Box } from '../blocks/box.js';
import { evaluateOn } from '../blocks/evaluate.js';
import { RESULT, STATE, type Scheme } from '../blocks/scheme.js';
import type { Level, Site } from './level.js';
import type { Refinement } from './options.js';
import { cluster, union, without, type Region } from './region.js';

/** Cells are flagged in groups this wide, so that boxes seldom change. */
const GROUP = 4;
/** Refined cells stay so until their error is below this share of the tolerance. */
const HYSTERESIS = 0.25;

const largest = (values: Expr[]): Expr => values.reduce((a, b) => call('max', a, b));

/** The highest difference that the ghosts allow, scaled to the amplitude of the shortest wave. */
function errorOf({ axes, ghosts }: Scheme, slot: number): Expr {
  const along = (axis: number, n: number): Expr => entry(STATE, slot, [0, 0, 0].with(axis, n));
  const differences = axes.map((axis) => {
    const [reach, nodes] = [ghosts[axis], span(-ghosts[axis], ghosts[axis])];
    const weights = stencilWeights(nodes, 2 * reach);
    return call('abs', linear(nodes.map((n, at) => [weights[at] / 4 ** reach, along(axis, n)])));
  });
  // Neighbours keep the scale from dropping where a large field passes through zero.
  const ends = axes.flatMap((axis) => [-1, 0, 1].map((side) => along(axis, side * ghosts[axis])));
  return divide(sum(differences), add(1, largest(ends.map((end) => call('abs', end)))));
}

export class ErrorEstimate {
  readonly kernel: Kernel;
  private routine?: Routine;

  /** `reach` is how many cells a signal may cross before the next estimate. */
  constructor(
    scheme: Scheme,
    private readonly options: NonNullable<Refinement['error']>,
    private readonly reach: number,
  ) {
    const known = [...new Set(scheme.components.map(({ field }) => field.name))];
    const { fields = known } = options;
    const unknown = fields.find((name) => !known.includes(name));
    if (unknown !== undefined) {
      const hint = didYouMean(unknown, known) || `; choose from ${known.join(', ')}`;
      const path = ['grid', 'refinement', 'error', 'fields'];
      throw located(new InputError(`"${unknown}" is no evolved field${hint}`, [path]));
    }
    const errors = scheme.components.flatMap(({ field }, slot) =>
      fields.includes(field.name) ? [errorOf(scheme, slot)] : [],
    );
    this.kernel = {
      name: 'error estimate',
      passes: [{ assignments: [[entry(RESULT, 0), largest(errors)]] }],
    };
  }

  /** The cells of a level to refine; `refined` are those that are so now. Its ghosts must be filled. */
  flag({ engine, crew }: Site, { frame, boxes, patches }: Level, refined: Region): Box[] {
    const { tolerance, levels } = this.options;
    if (frame.level >= levels) return [];
    const routine = (this.routine ??= engine.routine(this.kernel));
    const own = patches.flatMap(({ block, box, parent, registers }) => {
      const [nx, ny] = sizeOf(box);
      const worstIn = (errors: Float64Array, group: Box): number => {
        let worst = 0;
        forEachPoint(intersect(group, box), (i, j, k) => {
          const at = i - box.lower[0] + nx * (j - box.lower[1] + ny * (k - box.lower[2]));
          worst = Math.max(worst, errors[at]);
        });
        return worst;
      };
      return evaluateOn(engine, routine, 1, { block, state: registers[0], box }, ([errors]) =>
        groupsIn(box, boxes[parent]).filter((group) => {
          const worst = worstIn(errors, group);
          if (worst <= HYSTERESIS * tolerance) return false;
          return worst > tolerance || without([group], refined).length === 0;
        }),
      );
    });
    // Several processes may each have a part of one group.
    const found = crew.gather(own).flat();
    const groups = [...new Map(found.map((group) => [String(group.lower), group])).values()];
    return cluster(union(cluster(groups).map((box) => frame.grow(box, this.reach))));
  }
}

/** The groups of `whole` that a part of it meets. */
function groupsIn(box: Box, whole: Box): Box[] {
  const groups: Box[] = [];
  const numbers = {
    lower: triple((a) => Math.floor(box.lower[a] / GROUP)),
    upper: triple((a) => Math.ceil(box.upper[a] / GROUP)),
  };
  forEachPoint(numbers, (...n) => {
    const group = { lower: triple((a) => n[a] * GROUP), upper: triple((a) => (n[a] + 1) * GROUP) };
    groups.push(intersect(group, whole));
  });
  return groups;
}
