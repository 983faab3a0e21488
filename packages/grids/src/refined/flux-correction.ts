/**
 * What leaves a level through the edge of the next must enter that one (Berger and Colella 1989).
 * Both levels add up what their cells gain through the edge during a coarse step, and the coarse
 * cells beside it then take the fine level's account.
 */
import type { Call, Routine, Storage } from '@lapse/kernels';
import { gainSlot } from '../blocks/balance.js';
import {
  AXES,
  forEachPoint,
  intersect,
  pointsIn,
  sizeOf,
  triple,
  type Box,
} from '../blocks/box.js';
import { RESULT, STATE } from '../blocks/scheme.js';
import { Post, type Shipment } from '../split/post.js';
import type { Mesh } from '../uniform/mesh.js';
import { Batches } from './batches.js';
import { denseViewer, type Source } from './copier.js';
import { edgesOf, layerFacing, type Edge } from './edges.js';
import { imageOf, originalOf, type Image } from './frame.js';
import { inPlace, viewerOf, type Level, type LevelPatch, type Site } from './level.js';
import { union, within } from './region.js';

/** Cells whose gains through their two faces along an axis are added up. */
interface Account extends Source {
  readonly axis: number;
  readonly patch: LevelPatch;
}

/** Fine cells whose image faces an edge. */
interface Facing extends Shipment {
  readonly axis: number;
  readonly image: Image;
  /** Which of the edges of the receiving process. */
  readonly edge: number;
  /** If this process holds the cells. */
  readonly patch?: LevelPatch;
}

/** The gains of one law through the faces on one side. */
function readerOf(
  { box, viewer }: Source,
  law: number,
  side: number,
): (i: number, j: number, k: number) => number {
  const { storage, start, strides } = viewer(box.lower);
  const [i0, j0, k0] = box.lower;
  const first = start + gainSlot(law, side) * strides[0];
  return (i, j, k) =>
    storage.values[first + i - i0 + (j - j0) * strides[2] + (k - k0) * strides[3]];
}

export class FluxCorrection {
  private readonly edges: (Edge & Account)[];
  private readonly facings: (Facing & Source)[];
  private readonly accounts: Map<Level, Account[]>;
  /** The levels whose accounts have an entry for this step. */
  private readonly begun = new Set<Level>();
  private readonly post: Post<Facing>;
  private readonly batches: Batches;
  private readonly storages: Storage[] = [];

  /** `slots` are the components that obey balance laws. */
  constructor(
    private readonly site: Site,
    private readonly mesh: Mesh,
    private readonly slots: readonly number[],
    private readonly coarse: Level,
    private readonly fine: Level,
  ) {
    const { rank } = site.crew;
    const all = edgesOf(fine.boxes, coarse.frame, site.scheme.axes);
    const shares = coarse.pieces.flatMap((piece) =>
      all
        .map((edge) => ({ ...edge, box: intersect(edge.box, piece.box), piece }))
        .filter(({ box }) => pointsIn(box) > 0),
    );
    const own = shares.filter(({ piece }) => piece.rank === rank);
    const facings = fine.pieces.flatMap((source) =>
      (source.rank === rank ? shares : own).flatMap((edge) => {
        const patch = fine.patches.find(({ box }) => box === source.box);
        const ends = { from: source.rank, to: edge.piece.rank, edge: own.indexOf(edge), patch };
        const layer = layerFacing(edge, fine.frame);
        return fine.frame.images.flatMap((image) =>
          within([imageOf(image, source.box)], layer).map((part): Facing => ({
            ...ends,
            axis: edge.axis,
            image,
            box: originalOf(image, part),
          })),
        );
      }),
    );
    this.edges = own.map(({ piece, ...edge }) => {
      const patch = coarse.patches.find(({ box }) => box === piece.box) as LevelPatch;
      return this.stored({ ...edge, patch });
    });
    const local = facings.filter(({ from, to }) => from === to).map((each) => this.stored(each));
    this.post = new Post(site, facings, 2 * slots.length);
    this.facings = [...local, ...this.post.incoming];
    this.accounts = new Map([
      [coarse, this.edges],
      [fine, [...local, ...this.post.outgoing] as Account[]],
    ]);
    this.batches = new Batches(site.engine);
  }

  /** Adds the gains of a stage of either level, with a routine for each axis. Ghosts must be filled. */
  tally(level: Level, register: number, routines: readonly Routine[], duration: number): void {
    const kept = Number(this.begun.has(level));
    this.begun.add(level);
    routines.forEach((routine) => routine.set({ duration, kept }));
    const callFor = ({ axis, box, patch, viewer }: Account): Call => ({
      routine: routines[this.site.scheme.axes.indexOf(axis)],
      size: sizeOf(box),
      origin: box.lower,
      arrays: { [STATE]: viewerOf(patch, register)(box.lower), [RESULT]: viewer(box.lower) },
    });
    this.batches.run(`${level.frame.level} ${level.slots[register]}`, () => [
      (this.accounts.get(level) ?? []).map((account) => [callFor(account)]),
    ]);
  }

  /** For the end of a coarse step. It leaves the coarse ghosts out of date. */
  apply(limiter?: Routine): void {
    const { coarse, edges, batches } = this;
    this.post.send().wait();
    this.begun.clear();
    edges.forEach((edge, at) => this.correct(edge, at));
    if (!limiter) return;
    batches.run(`limits ${coarse.slots[0]}`, () => [
      coarse.patches.flatMap((patch) =>
        union(edges.filter((edge) => edge.patch === patch).map(({ box }) => box)).map((box) => [
          inPlace(limiter, patch, 0, box),
        ]),
      ),
    ]);
  }

  free(): void {
    this.batches.clear();
    this.post.free();
    this.storages.forEach((storage) => storage.free());
  }

  private stored<Item extends { box: Box }>(item: Item): Item & Source {
    const { box } = item;
    const components = 2 * this.slots.length;
    const storage = this.site.engine.allocate(pointsIn(box) * components);
    this.storages.push(storage);
    return { ...item, viewer: denseViewer(storage, 0, box, components) };
  }

  /** For each component, the gains through the edge of the fine cells that face it, x fastest. */
  private fineGains({ axis, side }: Edge, layer: Box, edge: number): Float64Array[] {
    const [nx, ny] = sizeOf(layer);
    const facings = this.facings.filter((facing) => facing.edge === edge);
    return this.slots.map((slot, law) => {
      const gains = new Float64Array(pointsIn(layer));
      const { parity } = this.site.scheme.components[slot];
      for (const facing of facings) {
        const { directions, shift } = facing.image;
        const sign = AXES.reduce<number>((all, a) => all * (directions[a] < 0 ? parity[a] : 1), 1);
        const [di, dj, dk] = directions;
        const [i0, j0, k0] = triple((a) => shift[a] - layer.lower[a]);
        const gainAt = readerOf(facing, law, -side * directions[axis]);
        forEachPoint(facing.box, (i, j, k) => {
          gains[i0 + i * di + nx * (j0 + j * dj + ny * (k0 + k * dk))] = sign * gainAt(i, j, k);
        });
      }
      return gains;
    });
  }

  /** Sums run over whole coarse cells in a fixed order, so the cuts between pieces do not matter. */
  private correct(edge: Edge & Account, at: number): void {
    const { mesh, coarse, fine } = this;
    const { box, side, patch } = edge;
    const layer = layerFacing(edge, fine.frame);
    const [[wx, wy, wz], [vx, vy, vz]] = [
      AXES.map((a) => mesh.weights(a, fine.frame.lattice, layer)),
      AXES.map((a) => mesh.weights(a, coarse.frame.lattice, box)),
    ];
    const [rx, ry, rz] = triple((a) => sizeOf(layer)[a] / sizeOf(box)[a]);
    const [i0, j0, k0] = box.lower;
    const { values } = patch.registers[0];
    this.fineGains(edge, layer, at).forEach((gains, law) => {
      const ownGainAt = readerOf(edge, law, side);
      forEachPoint(box, (i, j, k) => {
        const [x, y, z] = [i - i0, j - j0, k - k0];
        let amount = 0;
        for (let c = z * rz; c < (z + 1) * rz; c++)
          for (let b = y * ry; b < (y + 1) * ry; b++)
            for (let a = x * rx; a < (x + 1) * rx; a++)
              amount += gains[a + wx.length * (b + wy.length * c)] * wx[a] * wy[b] * wz[c];
        const excess = ownGainAt(i, j, k) + amount / (vx[x] * vy[y] * vz[z]);
        values[patch.block.indexOf(this.slots[law], i, j, k)] -= excess;
      });
    });
  }
}
