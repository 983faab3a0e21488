/** The saved state of a hierarchy. It holds boxes and not pieces, so any number of processes can continue. */
import { InputError, type LongArray, type SavedParts } from '@lapse/core';
import { triple, type Box } from '../blocks/box.js';
import { inFull, restoreHooksInParts, saveHooksInParts } from '../split/hooks.js';
import { Archive } from './archive.js';
import type { Hierarchy } from './hierarchy.js';
import type { Region } from './region.js';
import type { Stepper } from './stepper.js';
import type { Tracks } from './tracks.js';

/** Of the arrays that describe the finer levels. */
const SAVED_VERSION = 1;
/** A saved box is its level and its two corners. */
const BOX_WORDS = 7;

const mayBeLong = (name: string): boolean => /^(fields$|patch\d+$|hook\d+\.)/.test(name);

function regionsIn(words: Float64Array): Region[] {
  const regions: Box[][] = [];
  for (let at = 0; at < words.length; at += BOX_WORDS) {
    const [lower, upper] = [1, 4].map((first) => triple((a) => words[at + first + a]));
    (regions[words[at] - 1] ??= []).push({ lower, upper });
  }
  return regions;
}

function require(fits: boolean): void {
  if (!fits) throw new InputError('the saved state belongs to another grid or system');
}

export class Saving {
  private readonly archive: Archive;
  /** If not, the state is saved as a uniform grid on one process saves it. */
  private readonly isRefined: boolean;

  constructor(
    private readonly hierarchy: Hierarchy,
    private readonly stepper: Stepper,
    private readonly tracks: Tracks,
    components: number,
  ) {
    this.archive = new Archive(hierarchy.levels, hierarchy.crew, components);
    this.isRefined = stepper.ages.length > 1;
  }

  save(): SavedParts {
    const { hierarchy, stepper, tracks } = this;
    const arrays = this.archive.arrays().map((array, at) => [this.nameOf(at), array]);
    const state = { ...Object.fromEntries(arrays), ...saveHooksInParts(stepper.hooks) };
    if (!this.isRefined) return state;
    const boxes = hierarchy.levels
      .slice(1)
      .flatMap(({ frame, boxes }) =>
        boxes.flatMap(({ lower, upper }) => [frame.level, ...lower, ...upper]),
      );
    return {
      refinement: Float64Array.of(SAVED_VERSION),
      boxes: Float64Array.from(boxes),
      centres: Float64Array.from(tracks.centres.flat()),
      ages: stepper.ages.slice(),
      ...state,
    };
  }

  /** Only the first process needs to have the saved state. */
  restore(parts: SavedParts): void {
    const { hierarchy, stepper, tracks, archive } = this;
    const entries = Object.entries(parts);
    const [{ saved, lengths }] = hierarchy.crew.gather({
      saved: inFull(Object.fromEntries(entries.filter(([name]) => !mayBeLong(name)))),
      lengths: new Map(entries.map(([name, { length }]) => [name, length])),
    });
    if (this.isRefined) {
      require(saved.refinement?.[0] === SAVED_VERSION);
      require(saved.ages.length === stepper.ages.length);
      require(saved.centres.length === 3 * tracks.centres.length);
      hierarchy.rebuild(0, regionsIn(saved.boxes), 0);
      tracks.centres = tracks.centres.map((_, at) => triple((a) => saved.centres[3 * at + a]));
      stepper.ages.set(saved.ages);
    }
    const arrays = archive.arrays().map(({ length }, at): LongArray | undefined => {
      require(lengths.get(this.nameOf(at)) === length);
      return parts[this.nameOf(at)];
    });
    archive.restore(arrays);
    stepper.show(0);
    restoreHooksInParts(stepper.hooks, parts, hierarchy.crew);
  }

  private nameOf(box: number): string {
    return this.isRefined ? `patch${box}` : 'fields';
  }
}
