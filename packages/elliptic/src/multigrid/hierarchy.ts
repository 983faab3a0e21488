/** V-cycles for one component, as a preconditioner. */
import type { Engine, Kernel } from '@lapse/kernels';
import { addScaled, factorise, type Factorisation } from '@lapse/numerics';
import { coarsen, transferAll, widthOf, type Cells } from './cells.js';
import { Level, type Closure, type Coefficients } from './level.js';

/** A level of no more points is solved directly. */
const COARSEST = 40;

const pointsOf = (cells: readonly Cells[]): number =>
  cells.reduce((total, { centres }) => total * centres.length, 1);

export class Hierarchy {
  private readonly levels: Level[] = [];
  private readonly transfers: Record<'down' | 'up', (values: Float64Array) => Float64Array>[] = [];
  private coarsest?: Factorisation;

  constructor(
    engine: Engine,
    sweep: Kernel,
    finest: readonly Cells[],
    axes: readonly number[],
    closures: readonly (readonly Closure[])[],
  ) {
    let cells = finest;
    this.levels.push(new Level(engine, sweep, cells, axes, closures));
    // The first cell may be half a cell, at a mirror.
    const narrowest = axes.map((axis) =>
      cells[axis].centres.reduce(
        (least, _, n) => Math.min(least, widthOf(cells[axis], n || 1)),
        Infinity,
      ),
    );
    for (let limit = 3 * Math.min(...narrowest); pointsOf(cells) > COARSEST; limit *= 2) {
      const next = cells.map((each) => coarsen(each, limit));
      if (pointsOf(next.map((each) => each.cells)) === pointsOf(cells)) continue;
      cells = next.map((each) => each.cells);
      this.levels.push(new Level(engine, sweep, cells, axes, closures));
      this.transfers.push({
        down: transferAll(next.map(({ restriction }) => restriction)),
        up: transferAll(next.map(({ prolongation }) => prolongation)),
      });
    }
  }

  /** Where `cycle` reads its right-hand side. */
  get source(): Float64Array {
    return this.levels[0].source;
  }

  discretise(finest: Coefficients): void {
    let coefficients = finest;
    this.levels[0].discretise(coefficients);
    this.transfers.forEach(({ down }, depth) => {
      const average = (values: Float64Array): Float64Array => down(values).slice();
      const { second, first, potential } = coefficients;
      coefficients = {
        second: second.map(average),
        first: first.map(average),
        potential: average(potential),
      };
      this.levels[depth + 1].discretise(coefficients);
    });
    this.coarsest = factorise(this.levels[this.transfers.length].matrix());
  }

  cycle(depth = 0): Float64Array {
    const level = this.levels[depth];
    if (depth === this.transfers.length)
      return (this.coarsest as Factorisation).solve(level.source);
    const { down, up } = this.transfers[depth];
    level.solution.fill(0);
    level.smooth();
    this.levels[depth + 1].source.set(down(level.defect()));
    addScaled(level.solution, 1, up(this.cycle(depth + 1)));
    level.smooth();
    return level.solution;
  }
}
