import {
  blaming,
  InputError,
  located,
  RunError,
  type Discretisation,
  type Domain,
  type SavedState,
} from '@lapse/core';
import { add, coordinates, divide, multiply, sum } from '@lapse/tensor';
import { AXES } from '../blocks/box.js';
import { UniformDomain } from '../uniform/domain.js';
import type { MeshOptions } from '../uniform/mesh.js';
import { conditionOf } from '../uniform/zones.js';
import { remap } from './remap.js';
import { placeOf, rezoned, type Zoning } from './zoning.js';
import type { Zoom } from './zoom.js';

/** Of the array that `save` adds once the points have moved. */
const SAVED_VERSION = 1;

/** A uniform grid whose points can move during the run: towards the origin, or out of a black hole. */
export class RezoningDomain extends UniformDomain {
  readonly excise?: Domain['excise'];
  private readonly original: MeshOptions;
  private readonly longest: number;
  private readonly sharpness?: ReturnType<Domain['reducer']>;
  /** Whether the unit step already takes account of the spacing at each point. */
  private readonly hasLocalStep: boolean;
  private zoning: Zoning;
  /** Steps since the last look at the features. */
  private age = 0;

  constructor(
    choices: Discretisation,
    options: MeshOptions,
    private readonly zoom?: Zoom,
  ) {
    super(choices, { ...options, zooms: zoom !== undefined });
    const { system } = choices;
    this.original = this.mesh.options;
    this.longest = options.stretch.find(Boolean) ?? 0;
    this.zoning = { stretch: this.longest };
    this.hasLocalStep = Boolean(zoom && system.maxSpeed);
    // Hooks keep their own account of where the points are.
    const isPinned = system.sliceEquations.length > 0 || system.members.some(({ set }) => set.hook);
    const inner = conditionOf(options.axes[0].faces[0]);
    const isOutflow = !inner || (inner.type === 'extrapolated' && !inner.edgeRates);
    if (this.mesh.scheme.axes.join() === '0' && isOutflow && !isPinned)
      this.excise = (radius, points = options.order) => this.cut(radius, points);
    if (!zoom) return;
    if (!this.longest) refuseZoom('zooming needs a stretch to start from');
    if (isPinned) refuseZoom('this system works on whole slices, so its points cannot move');
    const length = blaming(['grid', 'zoom', 'length'], () => system.scalar(zoom.length));
    const squares = sum(AXES.map((a) => multiply(coordinates[a], coordinates[a])));
    this.sharpness = this.reducer([divide(1, add(squares, multiply(length, length)))]);
  }

  override unitStep(): number {
    const { stretch, excision } = this.zoning;
    if (!excision || !stretch || this.hasLocalStep) return super.unitStep();
    return super.unitStep() * Math.hypot(1, excision.radius / stretch);
  }

  override step(time: number, step: number): number {
    const updates = super.step(time, step);
    if (this.zoom && ++this.age >= this.zoom.steps) this.follow(this.zoom, time + step);
    return updates;
  }

  override save(): SavedState {
    if (!this.zoom && !this.zoning.excision) return super.save();
    const { stretch, excision: { radius = 0, points = 0 } = {} } = this.zoning;
    const zoning = Float64Array.of(SAVED_VERSION, stretch, radius, points, this.age);
    return { ...super.save(), zoning };
  }

  override restore(saved: SavedState): void {
    if (saved.zoning) {
      const [version, stretch, radius, points, age] = saved.zoning;
      if (version !== SAVED_VERSION || (!this.zoom && stretch !== this.longest))
        throw new InputError('the saved state belongs to another grid or system');
      this.zoning = { stretch, excision: radius ? { radius, points } : undefined };
      this.age = age;
      if (radius || stretch !== this.longest) this.moveTo(rezoned(this.original, this.zoning));
    }
    super.restore(saved);
  }

  private cut(radius: number, points: number): void {
    const { options, whole } = this.mesh;
    const [least, most] = [-1, whole.upper[0] - 1].map((index) => placeOf(options, 0, index));
    if (!(radius > 0 && radius >= least && radius < most))
      throw new RunError(
        `the grid cannot be excised at the radius ${radius}, which lies outside it`,
      );
    this.rezone({ ...this.zoning, excision: { radius, points } });
  }

  /** A feature at the distance r needs a stretch no shorter than r, since the spacing is then ∝ r. */
  private follow({ ratio, least = 1e-9 * this.longest }: Zoom, time: number): void {
    this.age = 0;
    const { stretch, excision } = this.zoning;
    const feature = (this.sharpness?.(time)[0].max as number) ** -0.5;
    // A black hole is a feature too, even once the matter has gone.
    const wanted = Math.min(feature, excision?.radius ?? Infinity);
    let next = stretch;
    if (wanted < stretch / ratio) next = Math.max(stretch / ratio, Math.min(least, stretch));
    if (wanted > stretch * ratio) next = Math.min(stretch * ratio, this.longest);
    if (next === stretch) return;
    this.rezone({ ...this.zoning, stretch: next });
  }

  private rezone(zoning: Zoning): void {
    const { mesh, state } = this;
    const { block } = mesh;
    const from = { mesh: mesh.options, box: block.outer };
    const values = block.read(state.current, from.box);
    this.moveTo(rezoned(this.original, (this.zoning = zoning)));
    const to = { mesh: mesh.options, box: mesh.zones.evolvedBox };
    block.write(state.current, remap(values, from, to), to.box);
    state.fillGhosts();
  }
}

function refuseZoom(cause: string): never {
  throw located(new InputError(cause, [['grid', 'zoom']]));
}
