/** Finds a position, given in units of the base grid's spacing, among the levels and the processes. */
import type { Triple } from '@lapse/kernels';
import { AXES, triple, type Box } from '../blocks/box.js';
import type { Crew } from '../split/crew.js';
import type { pointInterpolator, StateReader } from '../uniform/interpolator.js';
import type { Mesh } from '../uniform/mesh.js';
import type { Level, LevelPatch, Piece } from './level.js';

/** A cell reaches half a spacing from its point. */
const REACH = 0.5 + 1e-6;

const reaches = ({ lower, upper }: Box, index: Triple): boolean =>
  AXES.every((a) => index[a] >= lower[a] - REACH && index[a] <= upper[a] - 1 + REACH);

export function covers({ frame, boxes }: Level, base: Triple): boolean {
  const index = frame.indexOf(base);
  return boxes.some((box) => reaches(box, index));
}

/** The first level stands in where none has the position. */
const finestAt = (levels: readonly Level[], base: Triple): Level =>
  levels.findLast((level) => covers(level, base)) ?? levels[0];

/** Among some pieces of a level, the one with the nearest point. Its ghosts complete the stencil. */
function pieceAt<Kind extends Piece>(
  { frame, boxes }: Level,
  pieces: readonly Kind[],
  base: Triple,
): Kind {
  const index = frame.indexOf(base);
  const number = Math.max(
    0,
    boxes.findIndex((box) => reaches(box, index)),
  );
  const { lower, upper } = boxes[number];
  const nearest = triple((a) => Math.max(lower[a], Math.min(Math.round(index[a]), upper[a] - 1)));
  return pieces.find(({ parent, box }) => parent === number && reaches(box, nearest)) as Kind;
}

export type Interpolation = (
  levels: readonly Level[],
  register: number,
  points: readonly Triple[],
  time: number,
) => number[][];

/** Every process gets the values at all points, and finds those that it holds. */
export function interpolation(
  mesh: Mesh,
  crew: Crew,
  valuesAt: ReturnType<typeof pointInterpolator>,
): Interpolation {
  const isRound = mesh.options.symmetry.rotations.length > 0;
  return (levels, register, points, time) => {
    const rankAt = (base: Triple): number => {
      const level = finestAt(levels, base);
      return pieceAt(level, level.pieces, base).rank;
    };
    const readHere: StateReader = (interpolate, base) => {
      const level = finestAt(levels, base);
      const { frame, patches } = level;
      const { block, registers }: LevelPatch = pieceAt(level, patches, base);
      const { values } = registers[register];
      return interpolate(block, values, frame.indexOf(base), frame.lattice.spacing);
    };
    const readTogether: StateReader = (interpolate, base) => {
      const rank = rankAt(base);
      return crew.gather(rank === crew.rank ? readHere(interpolate, base) : [])[rank];
    };
    // The scale matters only next to an axis of rotation.
    const scaleAt = (point: Triple): number => {
      const place = isRound && mesh.locate(point);
      return place ? finestAt(levels, place.index).frame.scale : 1;
    };
    const find = (point: Triple, read: StateReader): number[] =>
      valuesAt(read, point, time, scaleAt(point));
    if (crew.size === 1) return points.map((point) => find(point, readHere));

    // Next to the axis, a value comes from several places. Outside the grid, all fail alike.
    const owners = points.map((point) => {
      const place = mesh.locate(point);
      const isAlone = place && !(isRound && place.index[0] < 0);
      return isAlone ? rankAt(place.index) : undefined;
    });
    const shared = points.map((point, at) => owners[at] === undefined && find(point, readTogether));
    if (shared.every(Boolean)) return shared as number[][];
    const own = points.filter((_, at) => owners[at] === crew.rank);
    const rows = crew.gather(own.map((point) => find(point, readHere)).reverse());
    return shared.map((row, at) => row || (rows[owners[at] as number].pop() as number[]));
  };
}
