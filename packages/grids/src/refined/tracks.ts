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
import type { Level } from './level.js';
import type { Nest } from './options.js';
import { patchAt, readerOf } from './reading.js';

export class Tracks {
  readonly moves: boolean;
  private readonly registers: Float64Array[][];
  private readonly velocityAt?: ReturnType<typeof pointInterpolator>;

  constructor(
    private readonly mesh: Mesh,
    private readonly choices: Discretisation,
    private readonly nests: readonly Nest[],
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
    this.velocityAt = pointInterpolator(mesh, system.quantity('-beta^i').components);
  }

  get centres(): Triple[] {
    return this.registers.map(([position]) => triple((a) => position[a]));
  }

  set centres(centres: readonly Triple[]) {
    centres.forEach((centre, at) => this.registers[at][0].set(centre));
  }

  /** The level's ghosts must be filled, and its stage not yet taken. */
  stage(level: Level, stage: Stage, time: number, step: number): void {
    for (const registers of this.movingOn(level)) {
      const point = triple((a) => registers[stage.from][a]);
      const place = this.mesh.locate(point);
      if (!this.velocityAt || !place || !patchAt(level, place.index)) {
        const where = `(${point.map((x) => x.toPrecision(4)).join(', ')}) at t = ${time.toPrecision(4)}`;
        throw new RunError(
          `a followed point left its box on level ${level.frame.level}, near ${where}`,
        );
      }
      const velocity = this.velocityAt(
        readerOf([level], stage.from),
        point,
        time,
        level.frame.scale,
      );
      applyStage(stage, registers, velocity, step);
    }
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
