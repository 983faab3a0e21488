/** What is deposited beyond a mirror belongs to the points of which those are images. */
import { forEachPoint, intersect, triple, type Mesh } from '@lapse/grids/internal';
import { startOf, type Table } from './tables.js';

export interface Image {
  /** Where the row of a ghost point starts, and then that of its original. */
  readonly pairs: Int32Array;
  readonly signs: Float64Array;
}

/** For a table of the components in these slots. Rows along x are never cut, so it has the originals too. */
export function imagesOfGhosts(
  { zones, scheme }: Mesh,
  table: Table,
  slots: readonly number[],
): Image[] {
  return zones.images.map(({ box, source, directions }) => {
    const pairs: number[] = [];
    forEachPoint(intersect(box, table.box), (...index) => {
      const original = triple((a) => source[a] + (index[a] - box.lower[a]) * directions[a]);
      pairs.push(...[index, original].map((point) => startOf(table, point)));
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
