/** The state of the patches, and its exchange with the box that they surround. */
import {
  finishStep,
  NonFiniteError,
  registerCount,
  type ChosenBoundary,
  type Discretisation,
  type InitialValues,
  type Stage,
} from '@lapse/core';
import type { Engine, Job, Kernel, Scalars, Storage } from '@lapse/kernels';
import { forEachPoint, pointsIn, triple, withRange, type Box } from '../blocks/box.js';
import { Initialiser } from '../blocks/initialise.js';
import { Batches } from '../refined/batches.js';
import { without } from '../refined/region.js';
import type { Mesh } from '../uniform/mesh.js';
import type { Surroundings } from '../uniform/surroundings.js';
import { Gather, gatherBytes, gatherKernels, type GatherPlan } from './gather.js';
import { Seams } from './seams.js';
import type { CubedSphere, ShellPatch } from './sphere.js';
import { ShellStages } from './stages.js';

interface Opened {
  readonly engine: Engine;
  /** The registers of the box. */
  readonly inner: readonly Storage[];
  readonly registers: Storage[];
  readonly gathers: Gather[];
  readonly batches: Batches;
}

/** What the patches take from the box, and what the box takes from them. */
function planGathers(mesh: Mesh, sphere: CubedSphere): GatherPlan[] {
  const { block, scheme } = mesh;
  const [reach] = scheme.ghosts;
  const [width, { components }] = [2 * reach, scheme];
  const shared = { kernels: gatherKernels(width, components.length), width, components };
  const inward = sphere.patches.map((patch) => ({
    box: sphere.layers(patch, -reach, 0),
    locate(own: readonly number[]) {
      const { index, matrix } = mesh.locate(sphere.positionOf(patch, own)) ?? missing();
      return { index, signs: triple((a) => matrix[a][a]) };
    },
  }));
  const withImages: Box = { ...block.box, lower: triple((a) => (mesh.hasMirror(a) ? -reach : 0)) };
  const outward = without([block.outer], [withImages]).map((box) => ({
    box,
    locate: (own: readonly number[]) => sphere.locate(mesh.positionOf(own)),
  }));
  const corner = sphere.locate(mesh.positionOf(block.outer.upper.map((end) => end - 1)));
  const overlap = withRange(sphere.block.outer, 0, 0, Math.ceil(corner.index[0]) + reach + 1);
  return [
    { ...shared, source: block, reached: withImages, target: sphere.block, destinations: inward },
    { ...shared, source: sphere.block, reached: overlap, target: block, destinations: outward },
  ];
}

function missing(): never {
  throw new RangeError('the ghosts of the shells lie outside the box');
}

export class Shells implements Surroundings {
  readonly kernels: Kernel[];
  readonly points: number;
  readonly bytes: number;
  private readonly stages: ShellStages;
  private readonly seams: Seams;
  private readonly plans: GatherPlan[];
  private opened?: Opened;

  constructor(
    mesh: Mesh,
    readonly sphere: CubedSphere,
    private readonly choices: Discretisation,
    boundary: ChosenBoundary,
  ) {
    this.stages = new ShellStages(sphere, choices, boundary);
    this.seams = new Seams(sphere);
    this.plans = planGathers(mesh, sphere);
    this.kernels = [...this.stages.kernels, ...this.seams.kernels, ...this.plans[0].kernels];
    this.points = sphere.patches.reduce((total, { box }) => total + pointsIn(box), 0);
    const doubles = registerCount(choices.integrator) * sphere.block.length;
    this.bytes = this.plans.reduce(
      (total, plan) => total + gatherBytes(plan),
      doubles * Float64Array.BYTES_PER_ELEMENT,
    );
  }

  get engine(): Engine {
    return this.parts.engine;
  }

  /** The state between steps. */
  get current(): Storage {
    return this.parts.registers[0];
  }

  /** All of the block that is state. */
  get evolved(): Box {
    return withRange(this.sphere.block.box, 0, 0, this.stages.layers);
  }

  evolvedIn(patch: ShellPatch): Box {
    return this.sphere.layers(patch, 0, this.stages.layers);
  }

  open(engine: Engine, inner: readonly Storage[]): void {
    this.stages.open(engine);
    this.opened = {
      engine,
      inner,
      registers: inner.map(() => engine.allocate(this.sphere.block.length)),
      gathers: this.plans.map((plan) => new Gather(engine, plan)),
      batches: new Batches(engine),
    };
  }

  initialise(initial: InitialValues, time: number): void {
    const { sphere, engine, current } = this;
    const initialiser = new Initialiser(sphere.scheme, initial);
    for (const patch of sphere.patches) {
      const box = this.evolvedIn(patch);
      if (!initialiser.fill(engine, sphere.block, current, box, patch.lattice, time))
        this.requireFinite(current, time);
    }
  }

  stage(stage: Stage, scalars: Scalars): void {
    const { stages, engine } = this;
    const { registers, batches } = this.parts;
    const { integrator } = this.choices;
    const at = integrator.stages.indexOf(stage);
    this.exchange(stage.from);
    stages.set(scalars);
    const plan = (): Job[][] => [stages.jobs(stage, registers, engine.threads)];
    if (!batches.run(`stage ${at} ${registers[0].address}`, plan))
      this.requireFinite(registers[stage.to], scalars.next);
    if (at === integrator.stages.length - 1) finishStep(integrator, registers);
  }

  /** Fills the ghosts of a register: those of the patches, and those beyond the box. */
  exchange(register: number): void {
    const { engine, inner, registers, gathers, batches } = this.parts;
    const [inside, outside] = [inner[register], registers[register]];
    batches.run(`ghosts ${inside.address} ${outside.address}`, () => [
      ...gathers[0].phases(inside, outside),
      this.stages.extrapolate(engine, outside),
      ...this.seams.phases(engine, outside),
      ...gathers[1].phases(outside, inside),
    ]);
  }

  /** Names the first value that is not finite, if there is one. */
  requireFinite({ values }: Storage, time: number): void {
    const { sphere } = this;
    for (const patch of sphere.patches) {
      forEachPoint(this.evolvedIn(patch), (...index) => {
        const broken = sphere.scheme.components.find(
          (_, slot) => !Number.isFinite(values[sphere.block.indexOf(slot, ...index)]),
        );
        if (broken) throw new NonFiniteError(broken.name, sphere.positionOf(patch, index), time);
      });
    }
  }

  private get parts(): Opened {
    if (!this.opened) throw new Error('the domain is not open yet');
    return this.opened;
  }
}
