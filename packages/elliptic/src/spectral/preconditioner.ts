/**
 * An approximate inverse of a spectral Jacobian: second-order differences between the same nodes
 * (Orszag 1980), solved exactly. Along a periodic axis the coefficients are averaged, so that each
 * Fourier mode is a band matrix of its own.
 */
import { Matrix, type LinearMap } from '@lapse/numerics';
import { BandMatrix } from './banded.js';
import { applyAlong, fourierMode, wavenumber } from './basis.js';
import type { Term } from './collocation.js';
import type { Layout } from './sites.js';

type Stencil = [step: number, weight: number][];

/** Chebyshev nodes are evenly spaced in θ, where ξ = −cos θ, and the ends of θ are mirrors. */
function stencil(points: number, node: number, order: number): Stencil {
  if (order === 0) return [[0, 1]];
  const h = Math.PI / points;
  const angle = h * (node + 0.5);
  const slope = 1 / (2 * h * Math.sin(angle));
  const bend = 1 / (h * Math.sin(angle)) ** 2;
  const skew = (bend * h) / (2 * Math.tan(angle));
  const weights = order === 1 ? [-slope, 0, slope] : [bend + skew, -2 * bend, bend - skew];
  return weights.map((weight, at) => [
    Math.min(points - 1, Math.max(0, node + at - 1)) - node,
    weight,
  ]);
}

export function differencePreconditioner(terms: readonly Term[], layout: Layout): LinearMap {
  const { shape, nodes, bases } = layout;
  const components = layout.components.length;
  const { periodic, transform, nodes: angles } = bases[2];
  const modes = periodic ? shape[2] : 1;
  const plane = nodes / modes;
  const strides = [1, shape[0], shape[0] * shape[1]].slice(0, periodic ? 2 : 3);
  const reach = components * strides.reduce((total, n, a) => total + (shape[a] > 1 ? n : 0), 1);
  const bands = Array.from(
    { length: wavenumber(modes - 1) + 1 },
    () => new BandMatrix(components * plane, reach),
  );

  // Rows were scaled one by one, so they are averaged as they stand.
  for (const { rows, leaf, values } of terms) {
    if (leaf.op !== 'field') continue;
    const turns = periodic ? leaf.derivative[2] : 0;
    if (turns % 2 === 1) continue;
    const unknown = layout.startOf(leaf) / nodes;
    const mean = new Float64Array(components * plane);
    rows.forEach((row, site) => {
      if (row < 0 || row >= components * nodes) return;
      mean[(row % plane) * components + Math.floor(row / nodes)] += values[site] / modes;
    });
    mean.forEach((value, row) => {
      if (value === 0) return;
      const node = Math.floor(row / components);
      let entries: Stencil = [[node, value]];
      strides.forEach((stride, axis) => {
        const index = Math.floor(node / stride) % shape[axis];
        const along = stencil(shape[axis], index, leaf.derivative[axis]);
        entries = entries.flatMap(([at, weight]): Stencil =>
          along.map(([step, factor]) => [at + step * stride, weight * factor]),
        );
      });
      bands.forEach((band, m) => {
        const factor = (-m * m) ** (turns / 2);
        for (const [at, weight] of entries)
          band.add(row, at * components + unknown, weight * factor);
      });
    });
  }
  for (const band of bands) band.factorise();

  const synthesis = Matrix.from(modes, modes, (j, mode) => fourierMode(mode, angles[j]));
  const turn = (matrix: Matrix, values: Float64Array): Float64Array =>
    periodic ? applyAlong(matrix, 2, shape, values) : values.slice();
  const work = new Float64Array(components * plane);
  return (vector) => {
    const spectrum = turn(transform, vector.subarray(0, components * nodes));
    for (let mode = 0; mode < modes; mode++) {
      const source = (at: number): number =>
        (at % components) * nodes + mode * plane + Math.floor(at / components);
      for (let at = 0; at < work.length; at++) work[at] = spectrum[source(at)];
      bands[wavenumber(mode)].solve(work);
      for (let at = 0; at < work.length; at++) spectrum[source(at)] = work[at];
    }
    const result = vector.slice();
    result.set(turn(synthesis, spectrum));
    return result;
  };
}
