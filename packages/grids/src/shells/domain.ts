import {
  InputError,
  located,
  RunError,
  type ChosenBoundary,
  type Discretisation,
  type Domain,
  type InitialValues,
  type Patch,
  type Reduction,
  type SavedState,
  type ShellReader,
} from '@lapse/core';
import type { Engine, Kernel, Triple } from '@lapse/kernels';
import { call, coordinates, multiply, ONE, subtract, sum, type Expr } from '@lapse/tensor';
import { AXES, pointsIn } from '../blocks/box.js';
import { ReductionPlan } from '../blocks/reduction.js';
import { Mesh, type MeshOptions } from '../uniform/mesh.js';
import type { ShellOptions } from './options.js';
import { ShellProbes } from './probes.js';
import { partsOf, raysOf } from './rays.js';
import { Shells } from './shells.js';
import { CubedSphere } from './sphere.js';

/** Of the arrays that `save` adds to those of the box. */
const SAVED_VERSION = 1;

/** For the faces of the box. The shells overwrite the ghosts before anything reads them. */
export const SURROUNDED: ChosenBoundary = {
  name: 'shells',
  path: ['grid', 'shells'],
  condition: { type: 'extrapolated', points: 1 },
};

function requireFit({ system, team }: Discretisation): void {
  const refuse = (cause: string, ...paths: (readonly (string | number)[])[]): never => {
    throw located(new InputError(cause, [['grid', 'shells'], ...paths]));
  };
  if (team) refuse('shells cannot be divided among processes; use threads');
  if (system.sliceEquations.length > 0)
    refuse('shells cannot take integrals over a slice', ['formulation']);
  const hooked = system.members.find(({ set }) => set.hook);
  if (hooked)
    refuse(`${hooked.kind} "${hooked.name}" works on a box only, and not on shells`, hooked.path);
}

const together = (first: Reduction, second: Reduction): Reduction => ({
  min: Math.min(first.min, second.min),
  max: Math.max(first.max, second.max),
  integral: first.integral + second.integral,
  integralOfSquare: first.integralOfSquare + second.integralOfSquare,
  volume: first.volume + second.volume,
});

/** A Cartesian box, refined or not, within the six patches of a cubed sphere. */
export class ShelledDomain implements Domain {
  readonly followed: Domain['followed'];
  private readonly mesh: Mesh;
  private readonly shells: Shells;
  private readonly probes: ShellProbes;
  private readonly box: Domain;
  private ghostsAreFilled = false;

  constructor(
    choices: Discretisation,
    meshOptions: MeshOptions,
    options: ShellOptions,
    boxFor: (options: MeshOptions) => Domain,
  ) {
    requireFit(choices);
    this.mesh = new Mesh(choices.system.fields, meshOptions);
    const sphere = new CubedSphere(this.mesh, options);
    this.shells = new Shells(this.mesh, sphere, choices, choices.boundary('outer'));
    this.probes = new ShellProbes(this.shells);
    this.box = boxFor({ ...meshOptions, surroundings: this.shells });
    this.followed = this.box.followed?.bind(this.box);
  }

  get description(): string {
    const { shape, outerRadius } = this.shells.sphere;
    const patches = `patches of ${shape[0]} × ${shape[1]} × ${shape[1]} points`;
    return `${this.box.description}, within ${patches} out to r = ${outerRadius}`;
  }

  get points(): number {
    return this.box.points + this.shells.points;
  }

  get bytes(): number {
    return this.box.bytes + this.shells.bytes;
  }

  get kernels(): Kernel[] {
    return [...this.box.kernels, ...this.shells.kernels, ...this.probes.kernels];
  }

  get symmetry(): Domain['symmetry'] {
    return this.box.symmetry;
  }

  get finestSpacing(): number | undefined {
    return this.box.finestSpacing;
  }

  async open(engine: Engine): Promise<void> {
    await engine.prepare(this.kernels);
    await this.box.open(engine);
  }

  initialise(initial: InitialValues, time: number): void {
    this.box.initialise(initial, time);
    this.shells.initialise(initial, time);
    this.ghostsAreFilled = false;
  }

  unitStep(): number {
    return this.box.unitStep() * this.shells.sphere.fineness;
  }

  step(time: number, step: number): number {
    this.ghostsAreFilled = false;
    return this.box.step(time, step) + this.shells.points;
  }

  contains(point: Triple): boolean {
    return Math.hypot(...point) <= this.shells.sphere.outerRadius;
  }

  /** The box counts up to the inner radius of the shells. */
  reducer(quantities: readonly Expr[], region: Expr = ONE): (time: number) => Reduction[] {
    const { mesh, shells } = this;
    const squared = sum(AXES.map((a) => multiply(coordinates[a], coordinates[a])));
    const isInside = subtract(shells.sphere.innerRadius ** 2, squared);
    const plan = new ReductionPlan(mesh.scheme.fields, mesh.flips, quantities, region);
    const parts = [
      this.box.reducer(quantities, call('min', region, isInside)),
      this.probes.reducer(plan),
    ];
    return (time) => {
      this.fillGhosts();
      const [inner, outer] = parts.map((reduce) => reduce(time));
      return inner.map((each, at) => together(each, outer[at]));
    };
  }

  interpolator(
    quantities: readonly Expr[],
  ): (points: readonly Triple[], time: number) => number[][] {
    const inBox = this.box.interpolator(quantities);
    const inShells = this.probes.interpolator(quantities);
    // Halfway through the overlap, neither stencil reaches far into the other's ghosts.
    const { innerRadius, spacing, block } = this.shells.sphere;
    const seam = innerRadius + (block.ghosts[0] * spacing[0]) / 2;
    const isInBox = (point: Triple): boolean => Math.hypot(...point) < seam;
    return (points, time) => {
      const outside = points.find((point) => !this.contains(point));
      if (outside) throw new RunError(`the point (${outside.join(', ')}) lies outside the grid`);
      this.fillGhosts();
      const found = inBox(points.filter(isInBox), time);
      let next = 0;
      return points.map((point) => (isInBox(point) ? found[next++] : inShells(point, time)));
    };
  }

  sampler(quantities: readonly Expr[]): (time: number) => Patch[] {
    const sample = this.box.sampler(quantities);
    return (time) => {
      this.fillGhosts();
      return sample(time);
    };
  }

  shellReader(quantities: readonly Expr[], across?: number): ShellReader {
    const { sphere } = this.shells;
    const parts = partsOf(sphere, across);
    const read = this.probes.reader(quantities, parts);
    return {
      ...raysOf(sphere, parts, across),
      read: (time) => {
        this.fillGhosts();
        return read(time);
      },
    };
  }

  assigner(values: ReadonlyMap<string, Expr>): (time: number) => void {
    const parts = [this.box.assigner(values), this.probes.assigner(values)];
    return (time) => {
      this.fillGhosts();
      for (const assign of parts) assign(time);
      this.ghostsAreFilled = false;
    };
  }

  save(): SavedState {
    const { sphere, current, evolved } = this.shells;
    return {
      ...this.box.save(),
      shells: Float64Array.of(SAVED_VERSION),
      shell_fields: sphere.block.read(current, evolved),
    };
  }

  restore(saved: SavedState): void {
    const { sphere, current, evolved } = this.shells;
    const length = pointsIn(evolved) * sphere.block.components;
    if (saved.shells?.[0] !== SAVED_VERSION || saved.shell_fields?.length !== length)
      throw new InputError('the saved state belongs to another grid or system');
    this.box.restore(saved);
    sphere.block.write(current, saved.shell_fields, evolved);
    this.ghostsAreFilled = false;
  }

  private fillGhosts(): void {
    if (!this.ghostsAreFilled) this.shells.exchange(0);
    this.ghostsAreFilled = true;
  }
}
