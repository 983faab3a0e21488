/** Plans the calls that advance the patches, with the condition on their outer sphere. */
import {
  blaming,
  InputError,
  located,
  type ChosenBoundary,
  type Discretisation,
  type RHS,
  type Stage,
  type System,
} from '@lapse/core';
import {
  span,
  type ArrayView,
  type Call,
  type Engine,
  type Job,
  type Kernel,
  type Routine,
  type Scalars,
  type Storage,
} from '@lapse/kernels';
import { call, coordinates, divide, multiply, sum, ZERO } from '@lapse/tensor';
import { AXES, sizeOf, tiles, triple, type Box } from '../blocks/box.js';
import { extrapolationKernel, inwardArray } from '../blocks/ghost-kernels.js';
import { latticeScalars, RESULT } from '../blocks/scheme.js';
import {
  slidingArray,
  slidingScalars,
  slidingStart,
  StageKernels,
} from '../blocks/stage-kernels.js';
import type { CubedSphere } from './sphere.js';

/** The outer layers are the upper side of the first axis. */
const OUTWARD = [1, 0, 0];

/** A range of layers that one kernel advances. */
interface Zone {
  readonly from: number;
  readonly to: number;
  readonly kernel: Kernel;
  /** Of the sliding stencils, if the kernel has them. */
  readonly order?: number;
}

/** Fluxes are reconstructed along straight axes only, so a fluid keeps its atmosphere out here. */
function restingFluids(system: System): RHS {
  const resting = system.members.flatMap((member) => {
    const names = system
      .fieldsOf(member)
      .flatMap(({ components }) => components.map(({ name }) => name))
      .filter((name) => system.balanceLaws.get(name)?.reconstruction);
    if (names.length === 0 || member.kind === 'matter') return names;
    const cause = `${member.kind} "${member.name}" uses finite volumes, which shells do not have`;
    throw located(new InputError(cause, [['grid', 'shells'], member.path]));
  });
  return new Map(resting.map((name) => [name, ZERO]));
}

export class ShellStages {
  readonly stageKernels: StageKernels;
  readonly kernels: Kernel[];
  /** How many layers are state: those of the patches, and the ghosts that a boundary evolves. */
  readonly layers: number;
  private readonly zones: Zone[];
  private readonly extrapolation?: { kernel: Kernel; points: number };
  /** For each patch and zone. */
  private routines: Routine[][] = [];

  constructor(
    private readonly sphere: CubedSphere,
    { system, integrator }: Discretisation,
    { name, path, condition }: ChosenBoundary,
  ) {
    if (condition.type === 'periodic')
      throw located(new InputError('a sphere cannot be periodic', [path, ['grid', 'shells']]));
    const { scheme, block, shape } = sphere;
    const [radial] = shape;
    const kernels = (this.stageKernels = new StageKernels(
      scheme,
      system,
      integrator,
      block.strides,
    ));
    const resting = restingFluids(system);
    const edge = blaming(path, (): Zone | undefined => {
      if (condition.type === 'evolved') {
        const { order } = condition;
        const kernel = kernels.sliding(
          name,
          new Map([...condition.rates(system), ...resting]),
          order,
        );
        return { from: radial, to: radial + block.ghosts[0], kernel, order };
      }
      const position = AXES.map((a) => coordinates[a]);
      const r = call('sqrt', sum(position.map((x) => multiply(x, x))));
      const normal = position.map((x) => divide(x, r));
      const rates = condition.edgeRates?.(system, normal);
      const kernel = rates && kernels.bulk(name, new Map([...rates, ...resting]));
      return kernel && { from: radial - 1, to: radial, kernel };
    });
    const bulk = blaming(['formulation'], () => kernels.bulk('shell', resting));
    this.zones = [{ from: 0, to: edge?.from ?? radial, kernel: bulk }, ...(edge ? [edge] : [])];
    this.layers = edge?.to ?? radial;
    this.kernels = this.zones.map(({ kernel }) => kernel);
    if (condition.type === 'extrapolated') {
      const { points } = condition;
      this.extrapolation = { kernel: extrapolationKernel(block.components, points), points };
      this.kernels.push(this.extrapolation.kernel);
    }
  }

  open(engine: Engine): void {
    this.routines = this.sphere.patches.map(({ lattice }) =>
      this.zones.map(({ kernel, order }) =>
        engine.routine(kernel, {
          ...latticeScalars(lattice),
          ...(order && slidingScalars(OUTWARD, order)),
        }),
      ),
    );
  }

  set(scalars: Scalars): void {
    for (const routine of this.routines.flat()) routine.set(scalars);
  }

  jobs(stage: Stage, registers: readonly Storage[], threads: number): Job[] {
    const { block, patches } = this.sphere;
    const bound = Object.entries(this.stageKernels.registersFor(stage));
    const callFor = (routine: Routine, { from, to, order }: Zone, tile: Box): Call => {
      const first = triple((a) => (a === 0 ? from : tile.lower[a]));
      const arrays: Record<string, ArrayView> = {};
      for (const [name, register] of bound) arrays[name] = block.view(registers[register], first);
      for (const axis of order ? AXES : []) {
        const shift = slidingStart(OUTWARD[axis], order as number);
        const start = triple((a) => first[a] + (a === axis ? shift : 0));
        arrays[slidingArray(axis)] = block.view(registers[stage.from], start);
      }
      const [, ny, nz] = sizeOf(tile);
      return { routine, size: [to - from, ny, nz], origin: first, arrays };
    };
    return patches.flatMap(({ box }, patch) =>
      tiles(box, threads).map((tile) =>
        this.zones.map((zone, at) => callFor(this.routines[patch][at], zone, tile)),
      ),
    );
  }

  /** Fills the ghosts beyond the outer sphere, unless they are evolved. */
  extrapolate(engine: Engine, state: Storage): Job[] {
    if (!this.extrapolation) return [];
    const { block, patches } = this.sphere;
    const { kernel, points } = this.extrapolation;
    const routine = engine.routine(kernel);
    return patches.map(({ box }) =>
      span(box.upper[0], block.outer.upper[0] - 1).map((layer): Call => {
        const viewAt = (n: number): ArrayView =>
          block.view(state, [layer - n, box.lower[1], box.lower[2]]);
        const inward = span(1, points).map((n) => [inwardArray(n), viewAt(n)]);
        const [, ny, nz] = sizeOf(box);
        const arrays = { [RESULT]: viewAt(0), ...Object.fromEntries(inward) };
        return { routine, size: [1, ny, nz], arrays };
      }),
    );
  }
}
