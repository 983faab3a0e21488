/** Plans the calls that carry out one stage on a uniform grid. */
import { blaming, type BoundaryCondition, type Discretisation, type Stage } from '@lapse/core';
import type { ArrayView, Call, Engine, Kernel, Routine, Scalars, Storage } from '@lapse/kernels';
import { symbol } from '@lapse/tensor';
import { AXES, intersect, pointsIn, sizeOf, triple, type Box } from '../blocks/box.js';
import { latticeScalars } from '../blocks/scheme.js';
import {
  slidingArray,
  slidingScalars,
  slidingStart,
  StageKernels,
} from '../blocks/stage-kernels.js';
import type { Mesh } from './mesh.js';
import type { EvolvedZone } from './zones.js';

/** From this many points on, faster code repays compiling it for one shape of grid. */
const SPECIALISED_POINTS = 20_000;

export class StagePlanner {
  readonly stageKernels: StageKernels;
  private readonly byCondition = new Map<BoundaryCondition | undefined, Kernel>();
  /** One for each evolved zone. */
  private routines: Routine[] = [];

  constructor(
    private readonly mesh: Mesh,
    { system, integrator }: Discretisation,
  ) {
    const { scheme, block } = mesh;
    const strides = pointsIn(block.box) >= SPECIALISED_POINTS ? block.strides : undefined;
    const kernels = (this.stageKernels = new StageKernels(scheme, system, integrator, strides));
    this.byCondition.set(
      undefined,
      blaming(['formulation'], () => kernels.bulk('interior')),
    );
    const normal = AXES.map((a) => symbol(`normal${a}`));
    for (const face of mesh.options.axes.flatMap(({ faces }) => faces)) {
      if ('mirror' in face || this.byCondition.has(face.condition)) continue;
      const { name, path, condition } = face;
      const kernel = blaming(path, () => {
        if (condition.type === 'evolved')
          return kernels.sliding(name, condition.rates(system), condition.order);
        const replaced = condition.type === 'extrapolated' && condition.edgeRates?.(system, normal);
        return replaced && kernels.bulk(name, replaced);
      });
      if (kernel) this.byCondition.set(condition, kernel);
    }
  }

  get kernels(): Kernel[] {
    return [...this.byCondition.values()];
  }

  open(engine: Engine): void {
    this.routines = this.mesh.zones.evolved.map((zone) =>
      engine.routine(this.byCondition.get(zone.condition) as Kernel, {
        ...latticeScalars(this.mesh.options),
        ...zoneScalars(zone),
      }),
    );
  }

  set(scalars: Scalars): void {
    for (const routine of this.routines) routine.set(scalars);
  }

  /** Floating-point operations for each interior point, in the stage that was last set. */
  operations(): number {
    return this.routines[0].operations();
  }

  /** Advances the points of a tile. */
  calls(stage: Stage, registers: readonly Storage[], tile: Box): Call[] {
    const { block, zones } = this.mesh;
    const bound = Object.entries(this.stageKernels.registersFor(stage));
    return zones.evolved.flatMap(({ box: whole, condition, sides }, zone) => {
      const box = intersect(whole, tile);
      if (pointsIn(box) === 0) return [];
      const arrays: Record<string, ArrayView> = {};
      for (const [name, register] of bound)
        arrays[name] = block.view(registers[register], box.lower);
      for (const axis of condition?.type === 'evolved' ? AXES : []) {
        const shift = slidingStart(sides[axis], (condition as { order: number }).order);
        const start = triple((a) => box.lower[a] + (a === axis ? shift : 0));
        arrays[slidingArray(axis)] = block.view(registers[stage.from], start);
      }
      return [{ routine: this.routines[zone], size: sizeOf(box), origin: box.lower, arrays }];
    });
  }
}

function zoneScalars({ condition, sides }: EvolvedZone): Scalars {
  if (!condition) return {};
  if (condition.type === 'evolved') return slidingScalars(sides, condition.order);
  return Object.fromEntries(sides.map((side, a) => [`normal${a}`, side / Math.hypot(...sides)]));
}
