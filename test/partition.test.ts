import { expect, test } from 'vitest';
import { pointsIn, sizeOf } from '../packages/grids/src/blocks/box.js';
import { addTo, emptySum, totalOf } from '../packages/grids/src/blocks/exact-sum.js';
import { union, volumeOf } from '../packages/grids/src/refined/region.js';
import { partition } from '../packages/grids/src/split/partition.js';

const cube = (width, start = 0) => ({
  lower: [start, start, start],
  upper: [start + width, start + width, start + width],
});

test.each([
  [[cube(64)], 7, 1.05],
  [[cube(40), cube(24, 50), cube(6, 80)], 12, 1.15],
  [[cube(1024)], 1000, 1.06],
])('boxes are shared out whole, evenly and compactly: %#', (boxes, ranks, imbalance) => {
  const shares = partition(boxes, ranks, [4, 4, 4]);
  const loads = new Array(ranks).fill(0);
  for (const { box, rank, parent } of shares) {
    const [nx, ny, nz] = sizeOf(box);
    loads[rank] += pointsIn(box);
    expect(nx).toBe(sizeOf(boxes[parent])[0]);
    expect(Math.min(ny, nz)).toBeGreaterThanOrEqual(4);
    if (boxes.length === 1) expect(Math.max(ny / nz, nz / ny)).toBeLessThan(3);
  }
  expect(union(shares.map(({ box }) => box))).toEqual(union(boxes));
  expect(loads.reduce((total, load) => total + load)).toBe(volumeOf(boxes));
  expect(Math.max(...loads)).toBeLessThan((imbalance * volumeOf(boxes)) / ranks);
});

test('an exact sum loses nothing, in any order and any grouping', () => {
  const sumOf = (terms) => {
    const sum = emptySum();
    for (const term of terms) addTo(sum, term);
    return sum;
  };
  const terms = [1e308, 0.1, -1e308, 5e-324, 2 ** 60, -5e-324, -(2 ** 60), 0];
  expect(totalOf([sumOf(terms)])).toBe(0.1);
  expect(totalOf([sumOf(terms.slice(3).reverse()), sumOf(terms.slice(0, 3))])).toBe(0.1);
  expect(totalOf([sumOf([1, Infinity])])).toBe(Infinity);
  expect(totalOf([sumOf([-Infinity]), sumOf([Infinity])])).toBeNaN();
});
