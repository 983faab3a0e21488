import {
  InputError,
  located,
  NonFiniteError,
  RunError,
  type Discretisation,
  type Domain,
  type InitialValues,
  type Parcel,
  type Patch,
  type Reduction,
  type SavedState,
  type Team,
} from '@lapse/core';
import type { Storage } from '@lapse/kernels';
import type { Expr } from '@lapse/tensor';
import { Block } from '../blocks/block.js';
import { AXES, pointsIn, sizeOf, withRange, type Box } from '../blocks/box.js';
import { UniformDomain } from '../uniform/domain.js';
import type { MeshOptions } from '../uniform/mesh.js';
import { conditionOf, zonesOf, zonesWithin, type Zones } from '../uniform/zones.js';
import { ownerOf, slabsOf, type Slab } from './slabs.js';

/** What the first process tells the others while it leads. */
type Order = 'send your slab' | 'go on' | 'give up';

/** One slab of a uniform grid. Together with the other processes', it acts as the whole grid. */
export class SplitDomain extends UniformDomain {
  private readonly slabs: readonly Slab[];
  private readonly whole: Zones;
  private unit = NaN;
  private isLeading = false;

  constructor(
    choices: Discretisation,
    options: MeshOptions,
    private readonly team: Team,
  ) {
    const slabs = slabsOf(options, team);
    const { members, sliceEquations } = choices.system;
    const hooked = members.find(({ set }) => set.hook);
    if (hooked || sliceEquations.length > 0) {
      const who = hooked ? `${hooked.kind} "${hooked.name}"` : 'this system';
      const cause = `${who} works on the whole grid in every stage, so it needs a single process`;
      throw located(new InputError(cause, [hooked?.path ?? ['formulation']]));
    }
    super(choices, { ...options, slab: slabs[team.rank] });
    this.slabs = slabs;
    this.whole = zonesOf(options.axes, this.mesh.scheme.ghosts);
  }

  lead(work: () => void): void {
    const { team } = this;
    if (team.rank === 0) {
      let last: Order = 'give up';
      this.isLeading = true;
      try {
        work();
        last = 'go on';
      } finally {
        this.isLeading = false;
        team.gather(last);
      }
      return;
    }
    for (;;) {
      const [order] = team.gather<Order | undefined>(undefined);
      if (order === 'go on') return work();
      if (order === 'give up') throw new RunError('the first process has failed');
      team.exchange([{ rank: 0, values: this.state.current.values }], []);
    }
  }

  override initialise(initial: InitialValues, time: number): void {
    super.initialise(initial, time);
    this.agreeOnStep();
  }

  override unitStep(): number {
    return this.unit;
  }

  override step(time: number, step: number): number {
    const updates = super.step(time, step);
    this.agreeOnStep();
    return updates;
  }

  override assigner(values: ReadonlyMap<string, Expr>): (time: number) => void {
    const assign = super.assigner(values);
    return (time) => {
      assign(time);
      this.agreeOnStep();
    };
  }

  override interpolator(quantities: readonly Expr[]): ReturnType<Domain['interpolator']> {
    const interpolate = super.interpolator(quantities);
    const { rank } = this.team;
    return (points, time) => {
      // Every process tries a point outside the grid, so that all fail alike.
      const owners = points.map((point) => {
        const place = this.mesh.locate(point);
        return place ? ownerOf(this.slabs, place.index[2]) : rank;
      });
      const own = points.filter((_, at) => owners[at] === rank);
      const rows = this.gather(interpolate(own, time)).map((each) => each.reverse());
      return owners.map((owner) => rows[owner].pop() as number[]);
    };
  }

  override sampler(quantities: readonly Expr[]): (time: number) => Patch[] {
    const { mesh, points } = this;
    const evaluate = this.evaluation(quantities);
    return (time) => {
      const values = quantities.map(() => new Float64Array(points));
      this.visitSlabs((block, state) => {
        const [nx, ny] = sizeOf(block.box);
        const place = (outputs: Float64Array[]): void =>
          outputs.forEach((output, at) => values[at].set(output, nx * ny * block.box.lower[2]));
        evaluate(block.box, time, place, { block, state });
      });
      const coordinates = AXES.map((a) => mesh.coordinates(a, mesh.options, mesh.whole));
      return [{ level: 0, coordinates, values }];
    };
  }

  /** The same as one process saves, so that any number can continue. */
  override save(): SavedState {
    const fields = new Float64Array(pointsIn(this.whole.evolvedBox) * this.mesh.block.components);
    this.visitSlabs((block, state, evolved) => {
      const dense = block.read(state, evolved);
      this.piecesOf(fields, evolved).forEach((piece, at) =>
        piece.set(dense.subarray(at * piece.length, (at + 1) * piece.length)),
      );
    });
    return { fields };
  }

  /** Only the first process needs to have the saved state. */
  override restore({ fields }: SavedState): void {
    const { team, mesh, state } = this;
    const { components } = mesh.block;
    if (this.gather(fields?.length)[0] !== pointsIn(this.whole.evolvedBox) * components)
      throw new InputError('the saved state belongs to another grid or system');
    const own = mesh.zones.evolvedBox;
    const [dense, length] = [new Float64Array(pointsIn(own) * components), pointsIn(own)];
    const outgoing = (team.rank === 0 ? this.slabs : []).flatMap((slab, rank) =>
      this.piecesOf(fields, this.evolvedIn(slab)).map((values) => ({ rank, values })),
    );
    const incoming = Array.from({ length: components }, (_, at) => ({
      rank: 0,
      values: dense.subarray(at * length, (at + 1) * length),
    }));
    team.exchange(outgoing, incoming);
    mesh.block.write(state.current, dense, own);
    state.fillGhosts();
    this.exchangeGhosts();
    this.agreeOnStep();
  }

  /** The slabs lie in the order of the points, so the first fault is the one that one process finds. */
  protected override settle(isFinite: boolean, time: number): void {
    let own: ConstructorParameters<typeof NonFiniteError> | undefined;
    try {
      super.settle(isFinite, time);
    } catch (error) {
      if (!(error instanceof NonFiniteError)) throw error;
      own = [error.field, error.position, time];
    }
    const fault = this.gather(own).find(Boolean);
    if (fault) throw new NonFiniteError(...fault);
    this.exchangeGhosts();
  }

  protected override allPlanes(own: Reduction[][]): Reduction[][] {
    return this.gather(own).flat();
  }

  private gather<Data>(own: Data): Data[] {
    if (!this.isLeading) return this.team.gather(own);
    throw new RunError('on several processes, an output can only sample or save the grid');
  }

  /** It is kept, as outputs ask for it on the first process alone. */
  private agreeOnStep(): void {
    this.unit = Math.min(...this.gather(super.unitStep()));
  }

  /** Planes are contiguous in memory, with their own ghost zones, so nothing is packed. */
  private exchangeGhosts(): void {
    const { rank, size } = this.team;
    const { block, options } = this.mesh;
    const [[i, j], ghosts, [from, to]] = [block.outer.lower, block.ghosts[2], this.slabs[rank]];
    const isRing = conditionOf(options.axes[2].faces[0])?.type === 'periodic';
    const parcel = (other: number, first: number): Parcel[] => {
      if (!isRing && (other < 0 || other === size)) return [];
      const [start, end] = [first, first + ghosts].map((k) => block.indexOf(0, i, j, k));
      return [
        { rank: (other + size) % size, values: this.state.current.values.subarray(start, end) },
      ];
    };
    this.team.exchange(
      [...parcel(rank + 1, to - ghosts), ...parcel(rank - 1, from)],
      [...parcel(rank - 1, from - ghosts), ...parcel(rank + 1, to)],
    );
  }

  private evolvedIn(slab: Slab): Box {
    return zonesWithin(this.whole, this.mesh.options.axes[2], slab).evolvedBox;
  }

  /** For each component, where the planes of a box lie among the saved values of the whole grid. */
  private piecesOf(fields: Float64Array, box: Box): Float64Array[] {
    const all = this.whole.evolvedBox;
    const before = pointsIn(withRange(all, 2, all.lower[2], box.lower[2]));
    return Array.from({ length: this.mesh.block.components }, (_, component) => {
      const start = component * pointsIn(all) + before;
      return fields.subarray(start, start + pointsIn(box));
    });
  }

  /** Shows the first process the state of one slab after another. */
  private visitSlabs(visit: (block: Block, state: Storage, evolved: Box) => void): void {
    if (!this.isLeading)
      throw new InputError(
        'an analysis reads the whole grid at once, so it needs a single process',
      );
    const { team, mesh } = this;
    const { engine, current } = this.state;
    team.gather<Order>('send your slab');
    this.slabs.forEach((slab, rank) => {
      if (rank === 0) return visit(mesh.block, current, mesh.zones.evolvedBox);
      const block = new Block(
        withRange(mesh.whole, 2, ...slab),
        mesh.block.ghosts,
        mesh.block.components,
      );
      const state = engine.allocate(block.length);
      try {
        team.exchange([], [{ rank, values: state.values }]);
        visit(block, state, this.evolvedIn(slab));
      } finally {
        state.free();
      }
    });
  }
}
