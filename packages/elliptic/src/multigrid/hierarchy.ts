/** V-cycles for one component, as a preconditioner. */
import type { Engine, Routine } from '@lapse/kernels';
import { shapeOf, type Cells, type Coarsening } from './cells.js';
import type { MultigridKernels } from './kernels.js';
import { Level, levelBlock, type Closure, type LevelArrays } from './level.js';
import { program, type Phase, type Program } from './program.js';
import { Transfers } from './transfers.js';

/** Two Jacobi sweeps, whose factors damp eigenvalues between 0.4 and 2 best (Chebyshev). */
const DAMPING = [1, -1].map((sign) => 1 / (1.2 + sign * 0.8 * Math.SQRT1_2));

export interface HierarchyPlan {
  readonly kernels: MultigridKernels;
  readonly axes: readonly number[];
  readonly cells: readonly Cells[];
  readonly coarsenings: readonly (readonly Coarsening[])[];
}

/** About the doubles that a hierarchy allocates. */
export function hierarchyLength({ axes, cells, coarsenings }: HierarchyPlan): number {
  const stencil = 2 * axes.length + 1;
  // The transfers below a level keep up to one and a half arrays of its size.
  const finest = levelBlock(shapeOf(cells), axes, stencil + 2).length;
  return coarsenings.reduce((total, level) => {
    const shape = shapeOf(level.map((each) => each.cells));
    return total + levelBlock(shape, axes, 2 * stencil + 4).length;
  }, finest);
}

export class Hierarchy {
  private readonly coarsest: Level;
  private readonly stencils: Program;
  private readonly descend: Program;
  private readonly ascend: Program;
  private solveCoarsest?: () => void;

  constructor(
    engine: Engine,
    { kernels, axes, cells, coarsenings }: HierarchyPlan,
    closures: readonly (readonly Closure[])[],
    finest: LevelArrays,
  ) {
    const sweep = (mode: string, damping = 0): Routine =>
      engine.routine(kernels.sweep, { starts: 0, sweeps: 0, checks: 0, [mode]: 1, damping });
    // If no face fixes the value, a small potential keeps the coarsest level regular.
    const isPinned = closures.flat().some((face) => face !== 'periodic' && face.value !== 0);
    const length = Math.max(...axes.map((a) => (cells[a].edges.at(-1) ?? 0) - cells[a].edges[0]));
    const routines = {
      start: sweep('starts', DAMPING[0]),
      first: sweep('sweeps', DAMPING[0]),
      second: sweep('sweeps', DAMPING[1]),
      defect: sweep('checks'),
      weights: engine.routine(kernels.weights, { ceiling: isPinned ? 0 : -0.1 / length ** 2 }),
      sets: engine.routine(kernels.transfer, { sets: 1, adds: 0 }),
      adds: engine.routine(kernels.transfer, { sets: 0, adds: 1 }),
    };
    const context = { engine, routines, axes, closures };

    let level = new Level(context, cells, finest);
    const [stencils, down, up]: Phase[][] = [[level.discretisation()], [], []];
    for (const coarsening of coarsenings) {
      const each = <Key extends keyof Coarsening>(key: Key): Coarsening[Key][] =>
        coarsening.map((axis) => axis[key]);
      const next = new Level(context, each('cells'));
      const restriction = new Transfers(engine, routines, each('restriction'));
      const prolongation = new Transfers(engine, routines, each('prolongation'));
      const [fine, coarse] = [level.arrays, next.arrays];
      stencils.push(
        ...fine.coefficients.flatMap((view, n) =>
          restriction.phases(view, 'sets', coarse.coefficients[n]),
        ),
        next.discretisation(),
      );
      down.push(
        ...level.sweep('start'),
        ...level.sweep('second'),
        ...level.sweep('defect'),
        ...restriction.phases(level.other, 'sets', coarse.source),
      );
      up.unshift(
        ...prolongation.phases(coarse.solution, 'adds', fine.solution),
        ...level.sweep('first'),
        ...level.sweep('second'),
      );
      level = next;
    }
    this.coarsest = level;
    [this.stencils, this.descend, this.ascend] = [stencils, down, up].map((phases) =>
      program(engine, phases),
    );
  }

  /** Takes the coefficients of the finest level as they are now, for all later cycles. */
  discretise(): void {
    this.stencils();
    this.solveCoarsest = this.coarsest.directSolver();
  }

  /** Solves roughly for the source of the finest level. */
  cycle(): void {
    this.descend();
    (this.solveCoarsest as () => void)();
    this.ascend();
  }
}
