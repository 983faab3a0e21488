/** Spherical shells as VTK cells: each polygon of rays is swept from one radius to the next. */
import type { ShellReader } from '@lapse/core';
import type { Cells, Partition } from './cells.js';

/** Shells lie outside the coarsest level. */
const LEVEL = -1;

/** VTK's quad, wedge and hexahedron, by the number of rays; each corner is a ray and a layer. */
const SHAPES: Record<number, { type: number; rays: number[]; layers: number[] }> = {
  2: { type: 9, rays: [0, 1, 1, 0], layers: [0, 0, 1, 1] },
  3: { type: 13, rays: [0, 1, 2, 0, 1, 2], layers: [1, 1, 1, 0, 0, 0] },
  4: { type: 12, rays: [0, 1, 2, 3, 0, 1, 2, 3], layers: [0, 0, 0, 0, 1, 1, 1, 1] },
};

function columnOver(polygon: readonly number[], length: number): Cells {
  const { type, rays, layers } = SHAPES[polygon.length];
  const first = rays.map((ray, at) => polygon[ray] * length + layers[at]);
  const corners = first.length;
  const connectivity = new Int32Array(corners * (length - 1)).map(
    (_, at) => first[at % corners] + Math.floor(at / corners),
  );
  return { type, corners, connectivity };
}

export const shellPartition = (
  { radii, directions, polygons, read }: ShellReader,
  time: number,
): Partition => ({
  level: LEVEL,
  points: radii.length * directions.length,
  *positions() {
    for (const unit of directions)
      yield new Float64Array(3 * radii.length).map(
        (_, at) => radii[Math.floor(at / 3)] * unit[at % 3],
      );
  },
  *cells() {
    for (const polygon of polygons) yield columnOver(polygon, radii.length);
  },
  values: () => read(time),
});
