/** The centres of the nests. One that follows a puncture obeys dx/dt = −β, on its finest level. */
import {
  applyStage,
  finishStep,
  InputError,
  located,
  registerCount,
  RunError,
  type Discretisation,
  type Stage,
} from '@lapse/core';
import type { Triple } from '@lapse/kernels';
import { triple } from '../blocks/box.js';
import { pointInterpolator } from '../uniform/interpolator.js';
import type { Mesh } from '../uniform/mesh.js';
import type { Hierarchy } from './hierarchy.js';
import type { Level } from './level.js';
import type { Nest } from './options.js';
import { covers, interpolation, type Interpolation } from './reading.js';

export class Tracks {
  readonly moves: boolean;
  private readonly registers: Float64Array[][];
  private readonly velocitiesAt?: Interpolation;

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
    const first = nests.findIndex(({ follow }) => follow);
    this.moves = first >= 0;
    if (!this.moves) return;
    if (!system.environment.lookup('beta', 1)) {
      const path = ['grid', 'refinement', 'boxes', first, 'follow'];
      throw located(new InputError('boxes follow the shift, and this system has none', [path]));
    }
    const velocityAt = pointInterpolator(mesh, system.quantity('-beta^i').components);
    this.velocitiesAt = interpolation(mesh, hierarchy.crew, velocityAt);
  }

  get centres(): Triple[] {
    return this.registers.map(([position]) => triple((a) => position[a]));
  }

  set centres(centres: readonly Triple[]) {
    centres.forEach((centre, at) => this.registers[at][0].set(centre));
  }

  /** The level's ghosts must be filled, and its stage not yet taken. */
  stage(level: Level, stage: Stage, time: number, step: number): void {
    const moving = this.movingOn(level);
    if (!this.velocitiesAt || moving.length === 0) return;
    const points = moving.map((registers) => triple((a) => registers[stage.from][a]));
    for (const point of points) {
      const place = this.mesh.locate(point);
      if (place && covers(level, place.index)) continue;
      this.hierarchy.faults.raise();
      const where = `(${point.map((x) => x.toPrecision(4)).join(', ')}) at t = ${time.toPrecision(4)}`;
      throw new RunError(
        `a followed point left its box on level ${level.frame.level}, near ${where}`,
      );
    }
    const velocities = this.velocitiesAt([level], stage.from, points, time);
    moving.forEach((registers, at) => applyStage(stage, registers, velocities[at], step));
  }

  finishStep(level: Level): void {
    for (const registers of this.movingOn(level)) finishStep(this.choices.integrator, registers);
  }

  private movingOn({ frame }: Level): Float64Array[][] {
    return this.registers.filter(
      (_, at) => this.nests[at].follow && this.nests[at].levels === frame.level,
    );
  }
}
