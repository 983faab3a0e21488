/** Finds a position, given in units of the base grid's spacing, among the levels. */
import type { Triple } from '@lapse/kernels';
import { AXES } from '../blocks/box.js';
import type { StateReader } from '../uniform/interpolator.js';
import type { Level, LevelPatch } from './level.js';

/** A cell reaches half a spacing from its point. */
const REACH = 0.5 + 1e-6;

export function patchAt({ frame, patches }: Level, base: Triple): LevelPatch | undefined {
  const index = frame.indexOf(base);
  return patches.find(({ block: { box } }) =>
    AXES.every((a) => index[a] >= box.lower[a] - REACH && index[a] <= box.upper[a] - 1 + REACH),
  );
}

/** The first level stands in where none has the position. */
export const finestAt = (levels: readonly Level[], base: Triple): Level =>
  levels.findLast((level) => patchAt(level, base)) ?? levels[0];

export const readerOf =
  (levels: readonly Level[], register: number): StateReader =>
  (interpolate, base) => {
    const level = finestAt(levels, base);
    const { frame, patches } = level;
    const { block, registers } = patchAt(level, base) ?? patches[0];
    return interpolate(
      block,
      registers[register].values,
      frame.indexOf(base),
      frame.lattice.spacing,
    );
  };
