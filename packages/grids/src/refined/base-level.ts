import { registerCount, type Stage } from '@lapse/core';
import type { Job, Scalars } from '@lapse/kernels';
import { triple, type Box } from '../blocks/box.js';
import type { Share } from '../split/partition.js';
import type { GhostFiller } from '../uniform/ghost-filler.js';
import type { Mesh } from '../uniform/mesh.js';
import type { StagePlanner } from '../uniform/stage-planner.js';
import { evolvedPart, zonesOf } from '../uniform/zones.js';
import { IDENTITY, type Frame } from './frame.js';
import { Level, type Arrangement, type LevelPatch, type Site } from './level.js';

export interface Base {
  /** Its block is this process's share. */
  readonly mesh: Mesh;
  readonly shares: readonly Share[];
  readonly frame: Frame;
  readonly planner: StagePlanner;
  readonly ghosts: GhostFiller;
}

function arrange({ engine, crew, integrator }: Site, { mesh, shares, frame }: Base): Arrangement {
  const { block, whole, options, scheme } = mesh;
  const { evolvedBox, images } = zonesOf(options.axes, scheme.ghosts);
  const pieces = shares.map((share) => ({
    ...share,
    evolved: evolvedPart(evolvedBox, whole, share.box),
  }));
  const length = registerCount(integrator);
  return {
    frame,
    boxes: [whole],
    evolved: [evolvedBox],
    pieces,
    patches: pieces
      .filter(({ rank }) => rank === crew.rank)
      .map((piece) => ({
        ...piece,
        block,
        registers: Array.from({ length }, () => engine.allocate(block.length)),
      })),
    images: [
      IDENTITY,
      ...images.map(({ box, source, directions }) => ({
        directions,
        shift: triple((a) => box.lower[a] - source[a] * directions[a]),
        range: box,
      })),
    ],
  };
}

/** The uniform grid beneath the boxes, with its boundaries. A process has at most one patch of it. */
export class BaseLevel extends Level {
  constructor(
    site: Site,
    private readonly base: Base,
  ) {
    super(site, arrange(site, base));
    base.mesh.options.surroundings?.open(site.engine, this.patches[0].registers);
  }

  override stage(stage: Stage, at: number, scalars: Scalars): boolean {
    this.base.mesh.options.surroundings?.stage(stage, scalars);
    return super.stage(stage, at, scalars);
  }

  protected set(scalars: Scalars): void {
    this.base.planner.set(scalars);
  }

  protected advance(stage: Stage, { registers }: LevelPatch, tile: Box): Job {
    const { planner, ghosts } = this.base;
    return [
      ...planner.calls(stage, registers, tile),
      ...ghosts.pushImages(this.site.engine, registers[stage.to], tile),
    ];
  }

  protected reflections(register: number, tiles: readonly { box: Box }[]): Job[][] {
    return this.patches.map(({ registers }) =>
      tiles.map(({ box }) =>
        this.base.ghosts.pushImages(this.site.engine, registers[register], box),
      ),
    );
  }

  protected closing(register: number): Job[][] {
    return this.patches.flatMap(({ registers }) =>
      this.base.ghosts.extrapolate(this.site.engine, registers[register]),
    );
  }
}
