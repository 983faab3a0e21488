/** Finds values that are not finite. Of several processes, all name the one that a single process would. */
import { NonFiniteError } from '@lapse/core';
import { triple } from '../blocks/box.js';
import type { Scheme } from '../blocks/scheme.js';
import type { Level, LevelPatch } from '../refined/level.js';
import type { Crew } from './crew.js';

interface Fault {
  /** The check that found it, its box, and its place along z, y and x. */
  readonly order: readonly number[];
  readonly details: ConstructorParameters<typeof NonFiniteError>;
}

const earliest = (faults: readonly (Fault | undefined)[]): Fault | undefined =>
  faults
    .flatMap((fault) => fault ?? [])
    .sort((a, b) => a.order.map((n, at) => n - b.order[at]).find(Boolean) ?? 0)[0];

export class Faults {
  private checks = 0;
  private first?: Fault;

  constructor(
    private readonly scheme: Scheme,
    private readonly crew: Crew,
  ) {}

  /** To be called whenever a register has been written. Processes need not wait for each other here. */
  check(isFinite: boolean, level: Level, register: number, time: number): void {
    this.checks++;
    if (isFinite || this.first) return;
    this.first = earliest(level.patches.map((patch) => this.find(level, patch, register, time)));
    if (this.crew.size === 1) this.raise();
  }

  /** Throws on all processes, if any has met a fault. */
  raise(): void {
    const fault = earliest(this.crew.gather(this.first));
    this.first = undefined;
    if (fault) throw new NonFiniteError(...fault.details);
  }

  private find(
    { frame }: Level,
    { block, evolved: { lower, upper }, registers, parent }: LevelPatch,
    register: number,
    time: number,
  ): Fault | undefined {
    const { scheme } = this;
    const { values } = registers[register];
    for (let k = lower[2]; k < upper[2]; k++) {
      for (let j = lower[1]; j < upper[1]; j++) {
        for (let i = lower[0]; i < upper[0]; i++) {
          const broken = scheme.components.find(
            (_, slot) => !Number.isFinite(values[block.indexOf(slot, i, j, k)]),
          );
          if (!broken) continue;
          const position = triple((a) => scheme.coordinateAt(frame.lattice, a, [i, j, k][a]));
          const order = [this.checks, parent, k, j, i];
          return { order, details: [broken.name, position, time, frame.level] };
        }
      }
    }
    return undefined;
  }
}
