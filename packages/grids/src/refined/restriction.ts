/** Corrects a level from the next finer one. The results travel, as they are fewer than the fine points. */
import type { Call, Routine } from '@lapse/kernels';
import { intersect, pointsIn, type Box } from '../blocks/box.js';
import { Halo } from '../split/halo.js';
import { Post, type Shipment } from '../split/post.js';
import { Batches } from './batches.js';
import type { Viewer } from './copier.js';
import { inPlace, viewerOf, type Level, type LevelPatch, type Piece, type Site } from './level.js';
import { within } from './region.js';
import type { Transfers } from './transfers.js';

/** The part of a box of coarse points that one fine piece finds for one coarse piece. */
interface Task extends Shipment {
  readonly whole: Box;
  /** The coarse piece, if this process holds it. */
  readonly patch?: LevelPatch;
}

export class Restriction {
  private readonly local: Task[];
  private readonly halo: Halo;
  private readonly post: Post<Task>;
  private readonly batches: Batches;

  constructor(
    private readonly site: Site,
    private readonly transfers: Transfers,
    private readonly coarse: Level,
    private readonly fine: Level,
  ) {
    const { rank } = site.crew;
    const method = transfers.restriction;
    const covered = fine.boxes.map((box) => fine.frame.coarsen(box));
    const inner = coarse.frame.erode(covered, Math.ceil(-method.sourceStart / 2));
    const wholes = coarse.boxes.map((box) => within(inner, box));
    const shareOf = ({ box }: Piece): Box => fine.frame.parentsOf(box);
    const tasks = fine.pieces.flatMap((source) =>
      (source.rank === rank ? coarse.pieces : coarse.patches).flatMap((target) => {
        const patch = coarse.patches.find(({ box }) => box === target.box);
        const common = intersect(shareOf(source), target.box);
        const ends = { from: source.rank, to: target.rank };
        return wholes[target.parent]
          .map((whole): Task => ({ ...ends, box: intersect(common, whole), whole, patch }))
          .filter(({ box }) => pointsIn(box) > 0);
      }),
    );
    this.local = tasks.filter(({ from, to }) => from === to);
    this.post = new Post(site, tasks);
    this.halo = new Halo(site, fine, fine.pieces, (piece) =>
      within(inner, shareOf(piece)).map((box) => transfers.sourceOf(box, method)),
    );
    this.batches = new Batches(site.engine);
  }

  /** Interpolation can overshoot, so the system's limits are applied to the new state. */
  run(limiter?: Routine): void {
    const { site, coarse, fine, post, halo, batches } = this;
    const limited = (patch: LevelPatch | undefined, box: Box): Call[] =>
      limiter && patch ? [inPlace(limiter, patch, 0, box)] : [];
    const viewerFor = ({ patch }: Task): Viewer => viewerOf(patch as LevelPatch, 0);
    const find = (name: string, tasks: () => (Task & { viewer: Viewer })[]): boolean =>
      batches.run(`${name} ${coarse.slots[0]} ${fine.slots[0]}`, () => {
        const { transfers } = this;
        const origin = { sources: halo.sources(0), images: fine.frame.images };
        const routes = tasks().flatMap((task) =>
          transfers
            .routes(task.whole, transfers.restriction, task.box)
            .map((route) => ({ ...task, route })),
        );
        return [
          transfers.share(routes, ({ route, viewer, patch }, workspace) => [
            ...transfers.carry(route, origin, workspace, viewer),
            ...limited(patch, route.target),
          ]),
        ];
      });

    halo.send(0).wait();
    if (post.outgoing.length > 0) find('remote', () => post.outgoing);
    const transit = post.send();
    find('local', () => this.local.map((task) => ({ ...task, viewer: viewerFor(task) })));
    transit.wait();
    if (post.incoming.length === 0) return;
    batches.run(`arrived ${coarse.slots[0]}`, () => [
      post.incoming.map((task) => [
        ...site.copier.gather([task], task.box, viewerFor(task)),
        ...limited(task.patch, task.box),
      ]),
    ]);
  }

  free(): void {
    this.batches.clear();
    this.halo.free();
    this.post.free();
  }
}
