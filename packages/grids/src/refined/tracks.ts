/** The centres of the nests. Those that follow a puncture or a star move with their finest level. */
import {
  applyStage,
  finishStep,
  InputError,
  located,
  registerCount,
  RunError,
  type Discretisation,
  type Stage,
  type System,
} from '@lapse/core';
import type { Triple } from '@lapse/kernels';
import { triple } from '../blocks/box.js';
import { pointInterpolator } from '../uniform/interpolator.js';
import type { Mesh } from '../uniform/mesh.js';
import type { Hierarchy } from './hierarchy.js';
import type { Level } from './level.js';
import type { Nest } from './options.js';
import { covers, interpolation, type Interpolation } from './reading.js';

/**
 * A puncture moves against the shift. A star's centre moves with the fluid, and slides towards the
 * least lapse, lest it drift or be flung out. The box's size sets a pace that any step can follow.
 */
function velocityOf(
  { follow, radius }: Nest,
  { environment }: System,
  path: (string | number)[],
): string {
  const refuse = (cause: string): never => {
    throw located(new InputError(cause, [path]));
  };
  if (!environment.lookup('beta', 1)) refuse('boxes follow the shift, and this system has none');
  if (follow !== 'star') return '-beta^i';
  if (!environment.lookup('velocity', 1))
    refuse('to follow a star, boxes need a fluid without a suffix');
  return `alpha (velocity^i - ${Math.min(...[radius].flat())} delta^ij d_j(alpha)) - beta^i`;
}

export class Tracks {
  readonly moves: boolean;
  private readonly registers: Float64Array[][];
  /** For each nest, its velocity. Nests that obey one law are interpolated together. */
  private readonly laws: (Interpolation | undefined)[];

  constructor(
    private readonly mesh: Mesh,
    private readonly choices: Discretisation,
    private readonly nests: readonly Nest[],
    private readonly hierarchy: Hierarchy,
  ) {
    const { system, integrator } = choices;
    this.registers = nests.map(({ centre }) =>
      Array.from({ length: registerCount(integrator) }, () => Float64Array.from(centre)),
    );
    this.moves = nests.some(({ follow }) => follow);
    const known = new Map<string, Interpolation>();
    this.laws = nests.map((nest, at) => {
      if (!nest.follow) return undefined;
      const text = velocityOf(nest, system, ['grid', 'refinement', 'boxes', at, 'follow']);
      if (!known.has(text)) {
        const velocityAt = pointInterpolator(mesh, system.quantity(text).components);
        known.set(text, interpolation(mesh, hierarchy.crew, velocityAt));
      }
      return known.get(text);
    });
  }

  get centres(): Triple[] {
    return this.registers.map(([position]) => triple((a) => position[a]));
  }

  set centres(centres: readonly Triple[]) {
    centres.forEach((centre, at) => this.registers[at][0].set(centre));
  }

  /** The level's ghosts must be filled, and its stage not yet taken. */
  stage(level: Level, stage: Stage, time: number, step: number): void {
    for (const law of new Set(this.laws)) {
      const moving = this.movingOn(level).filter((at) => this.laws[at] === law);
      if (!law || moving.length === 0) continue;
      const tracks = moving.map((at) => this.registers[at]);
      const points = tracks.map((registers) => triple((a) => registers[stage.from][a]));
      points.forEach((point) => this.requireInside(level, point, time));
      const velocities = law([level], stage.from, points, time);
      tracks.forEach((registers, at) => applyStage(stage, registers, velocities[at], step));
    }
  }

  finishStep(level: Level): void {
    for (const at of this.movingOn(level)) finishStep(this.choices.integrator, this.registers[at]);
  }

  private requireInside(level: Level, point: Triple, time: number): void {
    const place = this.mesh.locate(point);
    if (place && covers(level, place.index)) return;
    this.hierarchy.faults.raise();
    const where = `(${point.map((x) => x.toPrecision(4)).join(', ')}) at t = ${time.toPrecision(4)}`;
    throw new RunError(
      `a followed point left its box on level ${level.frame.level}, near ${where}`,
    );
  }

  /** The numbers of the nests. */
  private movingOn({ frame }: Level): number[] {
    return this.nests.flatMap(({ follow, levels }, at) =>
      follow && levels === frame.level ? [at] : [],
    );
  }
}
