/** All that passes between a level and the next coarser one. Only interior points are ever read. */
import type { Call, Engine, Job, Routine, Storage } from '@lapse/kernels';
import { pointsIn, type Box } from '../blocks/box.js';
import { Batches } from './batches.js';
import { inPlace, viewerOf, type Level, type LevelPatch } from './level.js';
import { within, without } from './region.js';
import type { Resampling, Route } from './resampling.js';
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
  /** Doubles in one recorded state. */
  private readonly recordLength: number;
  private readonly batches: Batches;
  private history?: Storage;

  /** `states` is the number of coarse states that are recorded in a step. */
  constructor(
    private readonly engine: Engine,
    private readonly transfers: Transfers,
    readonly coarse: Level,
    readonly fine: Level,
    private readonly states: number,
  ) {
    const known = fine.frame.unfold(fine.boxes);
    const deliveries = this.deliveries(fine, transfers.prolongation, ({ block }) =>
      without([block.outer], known),
    );
    let length = 0;
    this.ghosts = deliveries.map((delivery) => {
      const start = length;
      length += pointsIn(delivery.route.boxes[1]) * transfers.packed;
      return { ...delivery, start };
    });
    this.recordLength = length;
    this.batches = new Batches(engine);
  }

  /** Fills the fine ghosts of a register from the same register of the coarse level. */
  fillGhosts(register: number): void {
    const { transfers, coarse, fine } = this;
    this.batches.run(`ghosts ${coarse.slots[register]} ${fine.slots[register]}`, () =>
      this.ghostJobs(register, ({ patch, route }, workspace) =>
        transfers.carry(route, coarse, register, workspace, viewerOf(patch, register)),
      ),
    );
  }

  /** Keeps what the ghosts need of a coarse state. The first pass, across the layer, shrinks it. */
  record(state: number, register: number): void {
    const { transfers, coarse } = this;
    this.batches.run(`record ${state} ${coarse.slots[register]}`, () => [
      transfers.share(this.ghosts, ({ route, start }, [spare]) => [
        ...transfers.gather(
          coarse,
          register,
          route.boxes[0],
          transfers.viewer(spare, route.boxes[0]),
        ),
        ...transfers.pass(route, 0, spare, this.recorded(state * this.recordLength + start)),
      ]),
    ]);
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
    const { transfers, coarse, fine } = this;
    this.batches.run(`restrict ${coarse.slots[0]} ${fine.slots[0]}`, () => {
      const covered = fine.boxes.map((box) => fine.frame.coarsen(box));
      const inner = coarse.frame.erode(covered, Math.ceil(-transfers.restriction.sourceStart / 2));
      const targets = this.deliveries(coarse, transfers.restriction, ({ block }) =>
        within(inner, block.box),
      );
      return [this.stateJobs(targets, fine, limiter)];
    });
    coarse.fillOwnGhosts(0);
  }

  /** Sets the new patches of the fine level: from the level it replaces, or else the coarse one. */
  populate(former: Level | undefined, limiter?: Routine): void {
    const { transfers, coarse, fine } = this;
    const plan = (): Job[][] => {
      const fresh = fine.patches.filter((patch) => !former?.patches.includes(patch));
      const copies = fresh.map((patch) =>
        former ? transfers.gather(former, 0, patch.block.box, viewerOf(patch, 0)) : [],
      );
      const targets = this.deliveries(fine, transfers.prolongation, ({ block }) =>
        without([block.box], former?.boxes ?? []),
      );
      return [[...copies, ...this.stateJobs(targets, coarse, limiter)]];
    };
    this.batches.run('populate', plan);
  }

  free(): void {
    this.batches.clear();
    this.history?.free();
  }

  private recorded(start: number): Place {
    this.history ??= this.engine.allocate(this.states * this.recordLength);
    return { storage: this.history, start };
  }

  private deliveries(
    to: Level,
    method: Resampling,
    boxesOf: (patch: LevelPatch) => Box[],
  ): Delivery[] {
    return to.patches.flatMap((patch) =>
      boxesOf(patch)
        .flatMap((box) => this.transfers.routes(box, method))
        .map((route) => ({ patch, route })),
    );
  }

  /** Interpolation can overshoot, so the system's limits are applied to new state. */
  private stateJobs(targets: readonly Delivery[], source: Level, limiter?: Routine): Job[] {
    return this.transfers.share(targets, ({ patch, route }, workspace) => [
      ...this.transfers.carry(route, source, 0, workspace, viewerOf(patch, 0)),
      ...(limiter ? [inPlace(limiter, patch, 0, route.target)] : []),
    ]);
  }

  /** Adds to the refinement ghosts those that are copies from the fine level itself. */
  private ghostJobs(
    register: number,
    plan: (ghost: GhostDelivery, workspace: Workspace) => Call[],
  ): Job[][] {
    const { transfers, fine } = this;
    const copies = fine.patches.map((patch) =>
      without([patch.block.outer], [patch.block.box]).flatMap((layer) =>
        transfers.gather(fine, register, layer, viewerOf(patch, register)),
      ),
    );
    const jobs = [...transfers.share(this.ghosts, plan), ...copies];
    return [engineJobs(jobs, this.engine)];
  }
}

/** One thread is spared the calls from JavaScript that separate jobs cost. */
const engineJobs = (jobs: Job[], { threads }: Engine): Job[] =>
  threads > 1 ? jobs : [jobs.flat()];
