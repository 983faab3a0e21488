/** What is deposited beyond a mirror or a periodic face belongs to the points of which those are images. */
import { forEachPoint, intersect, triple } from '@lapse/grids/internal';
import { rowWidth } from '@lapse/kernels';
import type { Lattice } from './placement.js';

export interface Image {
  /** Where the row of a ghost point starts, and then that of its original. */
  readonly pairs: Int32Array;
  readonly signs: Float64Array;
}

/** For a table with a row for each point, which holds the components in these slots. */
export function imagesOfGhosts(lattice: Lattice, slots: readonly number[]): Image[] {
  const { zones, scheme } = lattice.mesh;
  const width = rowWidth(slots.length);
  return zones.images.map(({ box, source, directions }) => {
    const pairs: number[] = [];
    forEachPoint(intersect(box, lattice.box), (...index) => {
      const original = triple((a) => source[a] + (index[a] - box.lower[a]) * directions[a]);
      pairs.push(...[index, original].map((point) => width * lattice.rowOf(point)));
    });
    const signs = slots.map((slot) =>
      scheme.components[slot].parity.reduce(
        (sign, own, a) => (directions[a] < 0 ? sign * own : sign),
        1,
      ),
    );
    return { pairs: Int32Array.from(pairs), signs: Float64Array.from(signs) };
  });
}

export function addImages(table: Float64Array, images: readonly Image[]): void {
  for (const { pairs, signs } of images) {
    for (let n = 0; n < pairs.length; n += 2) {
      for (let at = 0; at < signs.length; at++)
        table[pairs[n + 1] + at] += signs[at] * table[pairs[n] + at];
    }
  }
}
