/**
 * All that passes between a level and the next coarser one. Only interior points are ever read.
 * The process that holds a fine point does the work for it.
 */
import { runOnce, type Call, type Job, type Routine, type Storage } from '@lapse/kernels';
import { grow, pointsIn, type Box } from '../blocks/box.js';
import { Halo } from '../split/halo.js';
import { Batches } from './batches.js';
import { inPlace, viewerOf, type Level, type LevelPatch, type Piece, type Site } from './level.js';
import { sameBox, within, without, type Region } from './region.js';
import type { Route } from './resampling.js';
import { Restriction } from './restriction.js';
import type { Place, Transfers, Workspace } from './transfers.js';

interface Delivery {
  readonly patch: LevelPatch;
  readonly route: Route;
}

/** A part of the refinement ghosts, and where its values lie in each recorded state. */
interface GhostDelivery extends Delivery {
  readonly start: number;
}

export class Coupling {
  private readonly ghosts: GhostDelivery[];
  /** The coarse points beneath the ghosts. */
  private readonly halo: Halo;
  /** Doubles in one recorded state. */
  private readonly recordLength: number;
  private readonly batches: Batches;
  private history?: Storage;
  private readonly transfers: Transfers;
  private restrictions?: Restriction[];

  /**
   * Each of the `methods` overwrites some of what those before it gave; ghosts need only the first.
   * `states` is the number of coarse states that are recorded in a step.
   */
  constructor(
    private readonly site: Site,
    private readonly methods: readonly Transfers[],
    readonly coarse: Level,
    readonly fine: Level,
    private readonly states: number,
  ) {
    const { ghosts } = site.scheme;
    const transfers = (this.transfers = methods[0]);
    const known = fine.frame.unfold(fine.boxes);
    const { deliveries, halo } = this.prolong(
      transfers,
      fine.boxes.map((box) => without([grow(box, ghosts)], known)),
      ({ box }) => grow(box, ghosts),
    );
    let length = 0;
    this.ghosts = deliveries.map((delivery) => {
      const start = length;
      length += pointsIn(delivery.route.boxes[1]) * transfers.packed;
      return { ...delivery, start };
    });
    this.halo = halo;
    this.recordLength = length;
    this.batches = new Batches(site.engine);
  }

  /** Fills the fine ghosts of a register from the same register of the coarse level. */
  fillGhosts(register: number): void {
    const { transfers, coarse, fine, halo } = this;
    halo.send(register).wait();
    this.batches.run(`ghosts ${coarse.slots[register]} ${fine.slots[register]}`, () => {
      const origin = { sources: halo.sources(register), images: coarse.frame.images };
      return this.ghostJobs(register, ({ patch, route }, workspace) =>
        transfers.carry(route, origin, workspace, viewerOf(patch, register)),
      );
    });
  }

  /**
   * Keeps what the ghosts need of a coarse state, which travels while `meanwhile` runs and must not
   * be changed by it. The first pass, across the layer, shrinks it.
   */
  record(state: number, register: number, meanwhile?: () => void): void {
    const { transfers, coarse, halo } = this;
    const transit = halo.send(register);
    meanwhile?.();
    transit.wait();
    this.batches.run(`record ${state} ${coarse.slots[register]}`, () => {
      const origin = { sources: halo.sources(register), images: coarse.frame.images };
      return [
        transfers.share(this.ghosts, ({ route, start }, [spare]) => [
          ...transfers.fetch(route, origin, spare),
          ...transfers.pass(route, 0, spare, this.recorded(state * this.recordLength + start)),
        ]),
      ];
    });
  }

  /** Fills the fine ghosts of a register from a sum of the recorded states. */
  blendGhosts(register: number, weights: readonly number[]): void {
    const { transfers } = this;
    transfers.setWeights(weights);
    this.batches.run(`blend ${this.fine.slots[register]}`, () =>
      this.ghostJobs(register, ({ patch, route, start }, workspace) => [
        transfers.blend(this.recorded(start), this.recordLength, route.boxes[1], workspace[0]),
        ...transfers.deliver(route, 1, workspace, viewerOf(patch, register)),
      ]),
    );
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
    this.batches.clear();
    this.halo.free();
    this.history?.free();
    this.restrictions?.forEach((each) => each.free());
  }

  private siteOf({ copier }: Transfers): Site {
    return { ...this.site, copier };
  }

  /** Interpolation can overshoot, so the system's limits are applied to new state. */
  private create(regions: readonly Region[], transfers: Transfers, limiter?: Routine): void {
    const { deliveries, halo } = this.prolong(transfers, regions, ({ box }) => box);
    halo.send(0).wait();
    const origin = { sources: halo.sources(0), images: this.coarse.frame.images };
    const jobs = transfers.share(deliveries, ({ patch, route }, workspace) => [
      ...transfers.carry(route, origin, workspace, viewerOf(patch, 0)),
      ...(limiter ? [inPlace(limiter, patch, 0, route.target)] : []),
    ]);
    runOnce(this.site.engine, jobs);
    halo.free();
  }

  private recorded(start: number): Place {
    this.history ??= this.site.engine.allocate(this.states * this.recordLength);
    return { storage: this.history, start };
  }

  /** Plans to prolong to a region for each fine box, of which each piece takes what lies in its `reach`. */
  private prolong(
    transfers: Transfers,
    regions: readonly Region[],
    reach: (piece: Piece) => Box,
  ): { deliveries: Delivery[]; halo: Halo } {
    const { site, coarse, fine } = this;
    const { prolongation } = transfers;
    const deliveries = fine.patches.flatMap((patch) =>
      regions[patch.parent]
        .flatMap((box) => transfers.routes(box, prolongation, reach(patch)))
        .map((route) => ({ patch, route })),
    );
    const halo = new Halo(site, coarse, fine.pieces, (piece) =>
      within(regions[piece.parent], reach(piece)).map((box) =>
        transfers.sourceOf(box, prolongation),
      ),
    );
    return { deliveries, halo };
  }

  /** Adds to the refinement ghosts those that are copies from this process's own patches. */
  private ghostJobs(
    register: number,
    plan: (ghost: GhostDelivery, workspace: Workspace) => Call[],
  ): Job[][] {
    const { site, transfers, fine } = this;
    const copies = fine.ghostCopies(fine.sources(register), register);
    const jobs = [...transfers.share(this.ghosts, plan), ...copies];
    // One thread is spared the calls from JavaScript that separate jobs cost.
    return [site.engine.threads > 1 ? jobs : [jobs.flat()]];
  }
}
