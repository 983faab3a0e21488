/** Carries rows of tables between the processes that hold particles and those that hold the points. */
import type { Parcel } from '@lapse/core';
import { intersect, pointsIn, triple, type Box, type Crew } from '@lapse/grids/internal';
import type { Triple } from '@lapse/kernels';
import type { Layout } from './layout.js';
import type { Lattice } from './placement.js';
import type { Model } from './program.js';
import type { Table } from './tables.js';

/** Points that a process needs for its particles. They may reach across periodic faces. */
export interface Reach {
  readonly rank: number;
  readonly box: Box;
}

/** The points of one reach in one piece of the grid. */
export interface Overlap {
  /** The number of the reach. */
  readonly reach: number;
  /** The processes of the particles and of the piece. */
  readonly holder: number;
  readonly owner: number;
  readonly box: Box;
  /** From the points of the reach to these, in whole periods. */
  readonly shift: Triple;
}

function partsOf(lattice: Lattice, { lower, upper }: Box): Pick<Overlap, 'box' | 'shift'>[] {
  const [xs, ys, zs] = lattice.box.upper.map((period, a) => {
    if (!lattice.isPeriodic(a)) return [0];
    return [...new Set([lower[a], upper[a] - 1].map((at) => -period * Math.floor(at / period)))];
  });
  const shifts = zs.flatMap((z) => ys.flatMap((y) => xs.map((x): Triple => [x, y, z])));
  return shifts.map((shift) => ({
    shift,
    box: { lower: triple((a) => lower[a] + shift[a]), upper: triple((a) => upper[a] + shift[a]) },
  }));
}

/** Those in which this process takes part, in the order of the reaches. */
export function overlapsOf({ grid, lattice }: Model, reaches: readonly Reach[]): Overlap[] {
  const { rank, size } = grid.crew;
  const pieces = Array.from({ length: size }, (_, owner) => ({
    owner,
    points: grid.pieces ? lattice.around(grid.pieces[owner]) : lattice.box,
  }));
  return reaches.flatMap(({ rank: holder, box: whole }, reach) =>
    partsOf(lattice, whole).flatMap(({ box, shift }) =>
      (holder === rank ? pieces : [pieces[rank]])
        .map(({ owner, points }) => ({ reach, holder, owner, shift, box: intersect(box, points) }))
        .filter((overlap) => pointsIn(overlap.box) > 0),
    ),
  );
}

/** All that passes from one process to another is one message. */
export class Mail {
  /** Where to put the rows of an overlap that are sent, and where to find those that have come. */
  readonly outgoing = new Map<Overlap, Table>();
  readonly incoming = new Map<Overlap, Table>();
  private readonly parcels: Parcel[][];

  constructor(
    private readonly crew: Crew,
    layout: Layout,
    overlaps: readonly Overlap[],
    { width, sender }: { width: number; sender: 'holder' | 'owner' },
  ) {
    const pack = (peer: 'holder' | 'owner', tables: Map<Overlap, Table>): Parcel[] => {
      const remote = overlaps.filter((overlap) => overlap[peer] !== crew.rank);
      return [...new Set(remote.map((overlap) => overlap[peer]))].map((rank) => {
        const own = remote.filter((overlap) => overlap[peer] === rank);
        const storage = layout.allocate(
          own.reduce((total, { box }) => total + width * pointsIn(box), 0),
        );
        let start = 0;
        for (const overlap of own) {
          tables.set(overlap, { storage, start, box: overlap.box, width });
          start += width * pointsIn(overlap.box);
        }
        return { rank, values: storage.values };
      });
    };
    const receiver = sender === 'holder' ? 'owner' : 'holder';
    this.parcels = [pack(receiver, this.outgoing), pack(sender, this.incoming)];
  }

  exchange(): void {
    this.crew.post(this.parcels[0], this.parcels[1]).wait();
  }
}
