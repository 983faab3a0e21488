/** Scales the equations, and inverts each component's own second-order operator by a V-cycle. */
import { forEachPoint, type Mesh } from '@lapse/grids/internal';
import type { Engine, Kernel } from '@lapse/kernels';
import { widthOf, type Cells } from './cells.js';
import { Hierarchy } from './hierarchy.js';
import type { Closure, Coefficients } from './level.js';

function cellsOf(mesh: Mesh, axis: number): Cells {
  const centres = mesh.coordinates(axis);
  const edges = Float64Array.from({ length: centres.length + 1 }, (_, n) =>
    mesh.scheme.coordinateAt(mesh.options, axis, n - 0.5),
  );
  if (mesh.hasMirror(axis)) edges[0] = 0;
  return { centres, edges, volumes: mesh.weights(axis) };
}

export class Preconditioner {
  /**
   * Turns a residual into about the error that it would cause if it were smooth. That has the unit
   * of the unknown, whatever the scale of the problem.
   */
  readonly scales: Float64Array;
  /** Divides an equation by the trace of its principal part. */
  private readonly normalisers: Float64Array;
  private readonly result: Float64Array;
  private readonly hierarchies: Hierarchy[];
  /** For each axis in use, at each point, 1 / (spacing × the most points along an axis)². */
  private readonly stiffness: Float64Array[];

  constructor(engine: Engine, sweep: Kernel, mesh: Mesh, closures: readonly Closure[][][]) {
    const { axes } = mesh.scheme;
    const { box } = mesh.block;
    const cells = [0, 1, 2].map((axis) => cellsOf(mesh, axis));
    this.hierarchies = closures.map((each) => new Hierarchy(engine, sweep, cells, axes, each));
    const points = this.hierarchies[0].source.length;
    const most = Math.max(...box.upper);
    this.stiffness = axes.map((axis) => {
      const values = new Float64Array(points);
      let at = 0;
      forEachPoint(
        box,
        (...index) => (values[at++] = (most * widthOf(cells[axis], index[axis])) ** -2),
      );
      return values;
    });
    [this.scales, this.normalisers, this.result] = [0, 0, 0].map(
      () => new Float64Array(points * closures.length),
    );
  }

  rescale(operators: readonly Coefficients[]): void {
    operators.forEach(({ second, potential: { length } }, component) => {
      for (let at = 0; at < length; at++) {
        let diagonal = 0;
        for (let n = 0; n < second.length; n++) diagonal += second[n][at] * this.stiffness[n][at];
        this.scales[component * length + at] = 1 / diagonal;
      }
    });
  }

  discretise(operators: readonly Coefficients[]): void {
    operators.forEach(({ second, first, potential }, component) => {
      const { length } = potential;
      const own = this.normalisers.subarray(component * length, (component + 1) * length).fill(0);
      for (const values of second) for (let at = 0; at < length; at++) own[at] += values[at];
      for (let at = 0; at < length; at++) own[at] = 1 / own[at];
      const normalised = (values: Float64Array): Float64Array => product(values, own);
      this.hierarchies[component].discretise({
        second: second.map(normalised),
        first: first.map(normalised),
        potential: normalised(potential),
      });
    });
  }

  apply(scaled: Float64Array): Float64Array {
    const { normalisers, scales, result } = this;
    this.hierarchies.forEach((hierarchy, component) => {
      const { source } = hierarchy;
      const start = component * source.length;
      for (let at = 0; at < source.length; at++) {
        source[at] = (scaled[start + at] * normalisers[start + at]) / scales[start + at];
      }
      result.set(hierarchy.cycle(), start);
    });
    return result;
  }
}

export function product(values: Float64Array, factors: Float64Array): Float64Array {
  const result = new Float64Array(factors.length);
  for (let at = 0; at < result.length; at++) result[at] = values[at] * factors[at];
  return result;
}
