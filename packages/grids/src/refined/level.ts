/**
 * The boxes of one spacing, and how a stage advances them. Boxes are cut into pieces, each of which
 * one process holds as a patch. No result depends on the cuts.
 */
import { finishStep, registerCount, type Integrator, type Stage } from '@lapse/core';
import {
  span,
  type Call,
  type Engine,
  type Job,
  type Routine,
  type Scalars,
  type Storage,
} from '@lapse/kernels';
import type { Block } from '../blocks/block.js';
import { cut, grow, sizeOf, tiles, withRange, type Box } from '../blocks/box.js';
import { RESULT, STATE, type Scheme } from '../blocks/scheme.js';
import type { Crew } from '../split/crew.js';
import { Halo } from '../split/halo.js';
import type { Share } from '../split/partition.js';
import { Batches } from './batches.js';
import type { Copier, Source, Viewer } from './copier.js';
import type { Frame, Image } from './frame.js';
import { union, within, without, type Region } from './region.js';

/** What all levels of an open grid work with. */
export interface Site {
  readonly engine: Engine;
  readonly crew: Crew;
  readonly copier: Copier;
  readonly scheme: Scheme;
  readonly integrator: Integrator;
}

export interface Piece extends Share {
  /** The points that are state: the box, and the layers that a boundary evolves. */
  readonly evolved: Box;
}

export interface LevelPatch extends Piece {
  readonly block: Block;
  readonly registers: Storage[];
}

export interface Arrangement {
  readonly frame: Frame;
  readonly boxes: Region;
  /** For each box, the points that are state. */
  readonly evolved: Region;
  /** Those of all processes. */
  readonly pieces: readonly Piece[];
  /** This process's pieces. */
  readonly patches: readonly LevelPatch[];
  /** How ghosts are found from other points of the level. */
  readonly images: readonly Image[];
}

export const viewerOf =
  ({ block, registers }: LevelPatch, register: number): Viewer =>
  (corner) =>
    block.view(registers[register], corner);

/** A call that reads and writes one register. */
export function inPlace(routine: Routine, patch: LevelPatch, register: number, box: Box): Call {
  const view = viewerOf(patch, register)(box.lower);
  return {
    routine,
    size: sizeOf(box),
    origin: box.lower,
    arrays: { [STATE]: view, [RESULT]: view },
  };
}

/** Messages move on only while their library is called, which a stage does about this often. */
const POLLS = 6;

interface Tile {
  readonly patch: LevelPatch;
  readonly box: Box;
}

export abstract class Level {
  readonly frame: Frame;
  readonly boxes: Region;
  readonly evolved: Region;
  readonly pieces: readonly Piece[];
  readonly patches: readonly LevelPatch[];
  /** Which of its arrays each register is at present; plans that name a register depend on it. */
  readonly slots: number[];
  private readonly images: readonly Image[];
  private readonly batches: Batches;
  /** The ghosts that other processes hold. They are renewed whenever a register is written. */
  private readonly seams?: Halo;

  constructor(
    protected readonly site: Site,
    arrangement: Arrangement,
  ) {
    ({
      frame: this.frame,
      boxes: this.boxes,
      evolved: this.evolved,
      pieces: this.pieces,
      patches: this.patches,
      images: this.images,
    } = arrangement);
    this.slots = span(0, registerCount(site.integrator) - 1);
    this.batches = new Batches(site.engine);
    const ghostsOf = ({ box, evolved }: Piece): Box[] =>
      without([grow(box, site.scheme.ghosts)], [evolved]);
    if (site.crew.size > 1) this.seams = new Halo(site, this, this.pieces, ghostsOf, this.images);
  }

  /** False if the result is not finite. What others need is found first, and travels meanwhile. */
  stage(stage: Stage, at: number, scalars: Scalars): boolean {
    const { batches, seams } = this;
    const key = `${at} ${this.slots[0]}`;
    const jobsOn = (some: Tile[]): Job[] =>
      some.map(({ patch, box }) => this.advance(stage, patch, box));
    this.set(scalars);
    if (!seams) return batches.run(key, () => [jobsOn(this.tiles()), ...this.closing(stage.to)]);

    // Each tile is packed while it is still in cache.
    const isRimFinite = batches.run(`rim ${key}`, () => [
      this.divided(seams).rim.map(({ patch, box }) => [
        ...this.advance(stage, patch, box),
        ...seams.packing({ box, viewer: viewerOf(patch, stage.to) }),
      ]),
    ]);
    const transit = seams.post.send();
    const core = (): Job[][] => this.inTurns(jobsOn(this.divided(seams).core));
    const isCoreFinite = batches.run(`core ${key}`, core, transit.poll);
    transit.wait();
    this.takeIn(seams, stage.to);
    return isRimFinite && isCoreFinite;
  }

  /** After a register was changed, renews all its ghosts but those that a coupling fills. */
  fillOwnGhosts(register: number): void {
    const { seams } = this;
    this.batches.run(`ghosts ${this.slots[register]}`, () => [
      ...this.reflections(register, this.tiles()),
      ...(seams ? [] : this.closing(register)),
    ]);
    if (!seams) return;
    seams.send(register).wait();
    this.takeIn(seams, register);
  }

  sources(register: number): Source[] {
    return this.patches.map((patch) => ({ box: patch.evolved, viewer: viewerOf(patch, register) }));
  }

  /** Copies to the ghosts what the sources have of them, in about `count` jobs for each patch. */
  ghostCopies(sources: readonly Source[], register: number, count = 1): Job[] {
    return this.patches.flatMap((patch) =>
      cut(patch.block.outer, 1, count).map((part) =>
        without([part], [patch.evolved]).flatMap((layer) =>
          this.site.copier.gather(sources, layer, viewerOf(patch, register), this.images),
        ),
      ),
    );
  }

  finishStep(integrator: Integrator): void {
    finishStep(integrator, this.slots);
    for (const { registers } of this.patches) finishStep(integrator, registers);
  }

  /** Frees the plans, and the memory that the level's successor has not taken over. */
  free(kept: readonly LevelPatch[] = []): void {
    this.batches.clear();
    this.seams?.free();
    for (const { registers } of this.patches)
      if (!kept.some((patch) => patch.registers === registers))
        registers.forEach((storage) => storage.free());
  }

  protected abstract set(scalars: Scalars): void;

  protected abstract advance(stage: Stage, patch: LevelPatch, tile: Box): Job;

  /** Batches that fill the ghosts which `advance` fills on its way. */
  protected abstract reflections(register: number, tiles: readonly { box: Box }[]): Job[][];

  /** Batches that fill the last ghosts, from all the others. */
  protected abstract closing(register: number): Job[][];

  private takeIn({ post }: Halo, register: number): void {
    this.batches.run(`seams ${this.slots[register]}`, () => [
      this.ghostCopies(post.incoming, register, this.site.engine.threads),
      ...this.closing(register),
    ]);
  }

  private tiles(): Tile[] {
    return this.patches.flatMap((patch) =>
      tiles(patch.evolved, this.site.engine.threads).map((box) => ({ patch, box })),
    );
  }

  /** The rim has the rows of which other processes need some points. */
  private divided({ post }: Halo): { rim: Tile[]; core: Tile[] } {
    const sent = post.outgoing.map(({ box }) => box);
    const [rim, core]: Tile[][] = [[], []];
    for (const { patch, box: tile } of this.tiles()) {
      const rows = union(
        within(sent, tile).map((box) => withRange(box, 0, tile.lower[0], tile.upper[0])),
      );
      rim.push(...rows.map((box) => ({ patch, box })));
      core.push(...without([tile], rows).map((box) => ({ patch, box })));
    }
    return { rim, core };
  }

  private inTurns(jobs: Job[]): Job[][] {
    const { threads } = this.site.engine;
    const length = Math.max(Math.ceil(jobs.length / POLLS), threads > 1 ? 4 * threads : 1);
    return span(0, Math.ceil(jobs.length / length) - 1).map((turn) =>
      jobs.slice(turn * length, (turn + 1) * length),
    );
  }
}
