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

export interface LevelTransfers {
  /** For all components. */
  readonly polynomial: Transfers;
  /** For those of balance laws, if there are any. It overwrites what the other gave them. */
  readonly conservative?: Transfers;
}

export const inOrder = ({ polynomial, conservative }: LevelTransfers): Transfers[] =>
  conservative ? [polynomial, conservative] : [polynomial];

export class Coupling {
  private readonly ghosts: Map<Transfers, Ghosts>;
  private restrictions?: Map<Transfers, Restriction>;

  /** `states` is the number of coarse states that are recorded in a step. */
  constructor(
    private readonly site: Site,
    private readonly transfers: LevelTransfers,
    readonly coarse: Level,
    readonly fine: Level,
    states: number,
  ) {
    this.ghosts = this.perTransfer((own, each) => new Ghosts(own, each, coarse, fine, states));
  }

  /** Fills the fine ghosts of a register from the same register of the coarse level. */
  fillGhosts(register: number, limiter?: Routine): void {
    for (const [each, ghosts] of this.ghosts) ghosts.fill(register, this.finishing(each, limiter));
  }

  /** Keeps what the ghosts need of a coarse state, which `meanwhile` must not change. */
  record(state: number, register: number, meanwhile?: () => void): void {
    const completions = [...this.ghosts.values()].map((each) => each.record(state, register));
    meanwhile?.();
    for (const complete of completions) complete();
  }

  /** Fills the fine ghosts of a register from a sum of the recorded states. */
  blendGhosts(register: number, weights: readonly number[], limiter?: Routine): void {
    for (const [each, ghosts] of this.ghosts)
      ghosts.blend(register, weights, this.finishing(each, limiter));
  }

  /** Replaces the coarse points whose stencil lies within the fine level. */
  restrict(limiter?: Routine): void {
    const { coarse, fine } = this;
    this.restrictions ??= this.perTransfer((own, each) => new Restriction(own, each, coarse, fine));
    for (const [each, restriction] of this.restrictions)
      restriction.run(this.completes(each) ? limiter : undefined);
    coarse.fillOwnGhosts(0);
  }

  /** Sets the new patches of the fine level: from the level it replaces, or else the coarse one. */
  populate(former: Level | undefined, limiter?: Routine): void {
    const { site, fine } = this;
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
    for (const each of inOrder(this.transfers))
      this.create(added, each, this.completes(each) ? limiter : undefined);
    fine.fillOwnGhosts(0);
  }

  free(): void {
    for (const part of [...this.ghosts.values(), ...(this.restrictions?.values() ?? [])])
      part.free();
  }

  /** Only ghosts of balance laws are limited: what is recovered from them must match. */
  private finishing(transfers: Transfers, limiter?: Routine): Finishing {
    return transfers === this.transfers.conservative ? { limiter } : { copies: true };
  }

  /** Whether all components have their values after this transfer, so that limits can be applied. */
  private completes(transfers: Transfers): boolean {
    const { polynomial, conservative = polynomial } = this.transfers;
    return transfers === conservative;
  }

  private perTransfer<Part>(
    make: (site: Site, transfers: Transfers) => Part,
  ): Map<Transfers, Part> {
    return new Map(inOrder(this.transfers).map((each) => [each, make(this.siteOf(each), each)]));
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
