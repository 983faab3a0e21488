/** Small pictures of the fields, for the time slider. */
import type { Evolution, PatchReader, Setup } from '@lapse/core';
import {
  centralLayer,
  pick,
  readersOf,
  sizeOf,
  wholeOf,
  type Quantity,
} from '@lapse/output/internal';
import { field } from '@lapse/tensor';
import { pack } from './charts.js';
import type { Frame, Slices } from './data.js';

const MOST_QUANTITIES = 3;
const MOST_FRAMES = 64;
/** Points in one frame, by the number of its axes. */
const MOST_POINTS = [1, 1500, 12_000];
/** An axis with fewer points is there only to make a box, as in a plane wave. */
const LEAST_POINTS = 6;

/** Scalars of the matter, then the lapse, then those of the formulation. */
export function usualQuantities({ system }: Setup): Quantity[] {
  const ofKind = (kind: string): typeof system.fields =>
    system.members
      .filter((member) => member.kind === kind)
      .flatMap((each) => system.fieldsOf(each));
  const ranked = [...ofKind('matter').slice(0, 1), ...ofKind('lapse'), ...system.fields];
  const scalars = ranked.filter(({ slots }) => slots.length === 0);
  const names = [...scalars, ...ranked].map(({ components }) => components[0].name);
  return [...new Set(names)]
    .slice(0, MOST_QUANTITIES)
    .map((name) => ({ name, value: field(name) }));
}

function axesOf(patches: readonly PatchReader[]): number[] {
  const lengths = [0, 1, 2].map((a) => Math.max(...patches.map((patch) => sizeOf(patch)[a])));
  const long = [0, 1, 2].filter((a) => lengths[a] >= LEAST_POINTS);
  return long.length > 0 ? long.slice(0, 2) : [lengths.indexOf(Math.max(...lengths))];
}

function frameOf(sampled: readonly PatchReader[], axes: readonly number[], time: number): Frame {
  const flat = [0, 1, 2]
    .filter((a) => !axes.includes(a))
    .reduce(centralLayer, [...sampled])
    .map(wholeOf);
  const points = flat.reduce((sum, { values }) => sum + values[0].length, 0);
  const stride = Math.ceil((points / MOST_POINTS[axes.length]) ** (1 / axes.length));
  const spread = (length: number): number[] => {
    const count = Math.min(length, Math.max(2, Math.ceil(length / stride)));
    return Array.from({ length: count }, (_, n) =>
      Math.round((n * (length - 1)) / (count - 1 || 1)),
    );
  };
  const patches = flat
    .sort((a, b) => a.level - b.level)
    .map((patch) => pick(patch, sizeOf(patch).map(spread)))
    .map(({ level, coordinates, values }) => ({
      level,
      coordinates: axes.map((a) => pack(coordinates[a])),
      values: values.map((each) => pack(Float32Array.from(each))),
    }));
  return { time, patches };
}

/** Only true scalars look the same in a mirror, so other quantities show the grid as it is. */
function imagesOf(
  { domain, system }: Evolution,
  quantities: readonly Quantity[],
  axes: readonly number[],
): number[][] {
  const scalars = system.fields.filter(({ slots, axial }) => slots.length === 0 && !axial);
  const isEven = ({ value }: Quantity): boolean =>
    scalars.some(({ tensor }) => tensor.components[0] === value);
  if (!domain.symmetry || axes.length < 2 || !quantities.every(isEven)) return [axes.map(() => 1)];
  const { flips, rotations } = domain.symmetry;
  const turned = rotations === 'axial' ? flips.map(([x, y, z]) => [-x, -y, z]) : [];
  const images = [...flips, ...turned].map((signs) => axes.map((a) => signs[a]));
  return [...new Map(images.map((signs) => [String(signs), signs])).values()];
}

export class SliceRecorder {
  slices?: Slices;
  private readonly sample: (time: number) => PatchReader[];
  private readonly names: string[];

  /** `earlier` is what the report held before the run was resumed. */
  constructor(
    private readonly evolution: Evolution,
    private readonly quantities: readonly Quantity[],
    earlier?: Slices,
  ) {
    this.names = quantities.map(({ name }) => name);
    this.sample = readersOf(
      evolution.domain,
      quantities.map(({ value }) => value),
    );
    if (earlier && String(earlier.quantities) === String(this.names))
      this.slices = {
        ...earlier,
        frames: earlier.frames.filter(({ time }) => time <= evolution.time),
      };
  }

  take(): void {
    const { time } = this.evolution;
    const patches = this.sample(time);
    const axes = axesOf(patches);
    let frames = this.slices?.frames.filter((frame) => frame.time < time) ?? [];
    if (frames.length >= MOST_FRAMES) frames = withoutClosest(frames);
    this.slices = {
      quantities: this.names,
      axes: axes.map((a) => 'xyz'[a]),
      images: imagesOf(this.evolution, this.quantities, axes),
      frames: [...frames, frameOf(patches, axes, time)],
    };
  }
}

/** Drops the frame whose neighbours are closest in time. */
function withoutClosest(frames: readonly Frame[]): Frame[] {
  const gaps = frames.slice(2).map(({ time }, at) => time - frames[at].time);
  return frames.toSpliced(1 + gaps.indexOf(Math.min(...gaps)), 1);
}
