/** The ghosts of a level that come from the next coarser one, by one method of prolongation. */
import type { Call, Job, Routine, Storage } from '@lapse/kernels';
import { grow, pointsIn, type Box } from '../blocks/box.js';
import { Halo } from '../split/halo.js';
import { Batches } from './batches.js';
import { inPlace, viewerOf, type Level, type LevelPatch, type Piece, type Site } from './level.js';
import { within, without, type Region } from './region.js';
import type { Route } from './resampling.js';
import type { Place, Transfers, Workspace } from './transfers.js';

interface Delivery {
  readonly patch: LevelPatch;
  readonly route: Route;
}

/** A part of the refinement ghosts, and where its values lie in each recorded state. */
interface GhostDelivery extends Delivery {
  readonly start: number;
}

/** Work that is done together with the ghosts. */
export interface Finishing {
  /** Whether the ghosts that are copies from this process's own patches are filled too. */
  readonly copies?: boolean;
  readonly limiter?: Routine;
}

/** Plans to prolong to a region for each fine box, of which each piece takes what lies in its `reach`. */
export function prolonging(
  site: Site,
  transfers: Transfers,
  { coarse, fine }: { coarse: Level; fine: Level },
  regions: readonly Region[],
  reach: (piece: Piece) => Box,
): { deliveries: Delivery[]; halo: Halo } {
  const { prolongation } = transfers;
  const deliveries = fine.patches.flatMap((patch) =>
    regions[patch.parent]
      .flatMap((box) => transfers.routes(box, prolongation, reach(patch)))
      .map((route) => ({ patch, route })),
  );
  const halo = new Halo(site, coarse, fine.pieces, (piece) =>
    within(regions[piece.parent], reach(piece)).map((box) => transfers.sourceOf(box, prolongation)),
  );
  return { deliveries, halo };
}

export class Ghosts {
  private readonly deliveries: GhostDelivery[];
  /** The coarse points beneath the ghosts. */
  private readonly halo: Halo;
  /** Doubles in one recorded state. */
  private readonly recordLength: number;
  private readonly batches: Batches;
  private history?: Storage;

  constructor(
    private readonly site: Site,
    private readonly transfers: Transfers,
    private readonly coarse: Level,
    private readonly fine: Level,
    private readonly states: number,
  ) {
    const { ghosts } = site.scheme;
    const known = fine.frame.unfold(fine.boxes);
    const { deliveries, halo } = prolonging(
      site,
      transfers,
      { coarse, fine },
      fine.boxes.map((box) => without([grow(box, ghosts)], known)),
      ({ box }) => grow(box, ghosts),
    );
    let length = 0;
    this.deliveries = deliveries.map((delivery) => {
      const start = length;
      length += pointsIn(delivery.route.boxes[1]) * transfers.packed;
      return { ...delivery, start };
    });
    this.halo = halo;
    this.recordLength = length;
    this.batches = new Batches(site.engine);
  }

  fill(register: number, finishing: Finishing): void {
    const { transfers, coarse, halo } = this;
    halo.send(register).wait();
    this.deliver(`ghosts ${coarse.slots[register]}`, register, finishing, (ghost, workspace) => {
      const origin = { sources: halo.sources(register), images: coarse.frame.images };
      return transfers.carry(ghost.route, origin, workspace, viewerOf(ghost.patch, register));
    });
  }

  /** Sends off a coarse state, and returns what keeps it. The first pass, across the layer, shrinks it. */
  record(state: number, register: number): () => void {
    const { transfers, coarse, halo } = this;
    const transit = halo.send(register);
    return () => {
      transit.wait();
      this.batches.run(`record ${state} ${coarse.slots[register]}`, () => {
        const origin = { sources: halo.sources(register), images: coarse.frame.images };
        return [
          transfers.share(this.deliveries, ({ route, start }, [spare]) => [
            ...transfers.fetch(route, origin, spare),
            ...transfers.pass(route, 0, spare, this.recorded(state * this.recordLength + start)),
          ]),
        ];
      });
    };
  }

  blend(register: number, weights: readonly number[], finishing: Finishing): void {
    const { transfers } = this;
    transfers.setWeights(weights);
    this.deliver('blend', register, finishing, ({ patch, route, start }, workspace) => [
      transfers.blend(this.recorded(start), this.recordLength, route.boxes[1], workspace[0]),
      ...transfers.deliver(route, 1, workspace, viewerOf(patch, register)),
    ]);
  }

  free(): void {
    this.batches.clear();
    this.halo.free();
    this.history?.free();
  }

  private recorded(start: number): Place {
    this.history ??= this.site.engine.allocate(this.states * this.recordLength);
    return { storage: this.history, start };
  }

  private deliver(
    name: string,
    register: number,
    { copies, limiter }: Finishing,
    plan: (ghost: GhostDelivery, workspace: Workspace) => Call[],
  ): void {
    const { site, transfers, fine } = this;
    this.batches.run(`${name} ${fine.slots[register]} ${Boolean(limiter)}`, () => {
      const jobs: Job[] = transfers.share(this.deliveries, (ghost, workspace) => [
        ...plan(ghost, workspace),
        ...(limiter ? [inPlace(limiter, ghost.patch, register, ghost.route.target)] : []),
      ]);
      if (copies) jobs.push(...fine.ghostCopies(fine.sources(register), register));
      // One thread is spared the calls from JavaScript that separate jobs cost.
      return [site.engine.threads > 1 ? jobs : [jobs.flat()]];
    });
  }
}
