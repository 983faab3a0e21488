/**
 * All that passes between a level and the next coarser one. Only interior points are ever read.
 * The process that holds a fine point does the work for it.
 */
import { runOnce, type Routine } from '@lapse/kernels';
import { Halo } from '../split/halo.js';
import { Ghosts, prolonging, type Finishing } from './ghosts.js';
import { inPlace, viewerOf, type Level, type Piece, type Site } from './level.js';
import { sameBox, without, type Region } from './region.js';
import { Restriction } from './restriction.js';
import type { Transfers } from './transfers.js';

export class Coupling {
  private readonly ghosts: Ghosts[];
  private restrictions?: Restriction[];

  /**
   * Each of the `methods` overwrites some of what those before it gave, and the last applies the limits.
   * `states` is the number of coarse states that are recorded in a step.
   */
  constructor(
    private readonly site: Site,
    private readonly methods: readonly Transfers[],
    readonly coarse: Level,
    readonly fine: Level,
    states: number,
  ) {
    this.ghosts = methods.map((each) => new Ghosts(this.siteOf(each), each, coarse, fine, states));
  }

  /** Fills the fine ghosts of a register from the same register of the coarse level. */
  fillGhosts(register: number, limiter?: Routine): void {
    this.ghosts.forEach((each, at) => each.fill(register, this.finishing(at, limiter)));
  }

  /** Keeps what the ghosts need of a coarse state, which `meanwhile` must not change. */
  record(state: number, register: number, meanwhile?: () => void): void {
    const completions = this.ghosts.map((each) => each.record(state, register));
    meanwhile?.();
    for (const complete of completions) complete();
  }

  /** Fills the fine ghosts of a register from a sum of the recorded states. */
  blendGhosts(register: number, weights: readonly number[], limiter?: Routine): void {
    this.ghosts.forEach((each, at) => each.blend(register, weights, this.finishing(at, limiter)));
  }

  /** Replaces the coarse points whose stencil lies within the fine level. */
  restrict(limiter?: Routine): void {
    const { methods, coarse, fine } = this;
    this.restrictions ??= methods.map(
      (each) => new Restriction(this.siteOf(each), each, coarse, fine),
    );
    this.restrictions.forEach((each, at) =>
      each.run(at === methods.length - 1 ? limiter : undefined),
    );
    coarse.fillOwnGhosts(0);
  }

  /** Sets the new patches of the fine level: from the level it replaces, or else the coarse one. */
  populate(former: Level | undefined, limiter?: Routine): void {
    const { site, methods, fine } = this;
    if (former) {
      const isFresh = ({ box, rank }: Piece): boolean =>
        !former.pieces.some((piece) => piece.rank === rank && sameBox(piece.box, box));
      const moved = new Halo(site, former, fine.pieces, ({ box }) => [box]);
      moved.send(0).wait();
      const copies = fine.patches
        .filter(isFresh)
        .map((patch) => site.copier.gather(moved.sources(0), patch.box, viewerOf(patch, 0)));
      runOnce(site.engine, copies);
      moved.free();
    }
    const added = fine.boxes.map((box) => without([box], former?.boxes ?? []));
    for (const each of methods)
      this.create(added, each, each === methods.at(-1) ? limiter : undefined);
    fine.fillOwnGhosts(0);
  }

  free(): void {
    for (const part of [...this.ghosts, ...(this.restrictions ?? [])]) part.free();
  }

  /** Only ghosts of balance laws are limited: what is recovered from them must match. */
  private finishing(method: number, limiter?: Routine): Finishing {
    return method === 0 ? { copies: true } : { limiter };
  }

  private siteOf({ copier }: Transfers): Site {
    return { ...this.site, copier };
  }

  /** Interpolation can overshoot, so the system's limits are applied to new state. */
  private create(regions: readonly Region[], transfers: Transfers, limiter?: Routine): void {
    const { deliveries, halo } = prolonging(
      this.siteOf(transfers),
      transfers,
      this,
      regions,
      ({ box }) => box,
    );
    halo.send(0).wait();
    const origin = { sources: halo.sources(0), images: this.coarse.frame.images };
    const jobs = transfers.share(deliveries, ({ patch, route }, workspace) => [
      ...transfers.carry(route, origin, workspace, viewerOf(patch, 0)),
      ...(limiter ? [inPlace(limiter, patch, 0, route.target)] : []),
    ]);
    runOnce(this.site.engine, jobs);
    halo.free();
  }
}
