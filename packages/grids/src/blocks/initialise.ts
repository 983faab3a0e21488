/** Sets initial data on blocks. */
import type { InitialValues } from '@lapse/core';
import { runOnce, type Engine, type Kernel, type Storage } from '@lapse/kernels';
import { ZERO } from '@lapse/tensor';
import { Block } from './block.js';
import { forEachPoint, sizeOf, tiles, type Box } from './box.js';
import { latticeScalars, RESULT, Scheme, STATE, type Lattice } from './scheme.js';

export class Initialiser {
  private readonly kernel: Kernel;
  /** For the fields that were solved for; their derivatives are taken on the grid. */
  private readonly source: Scheme;

  constructor(
    private readonly scheme: Scheme,
    private readonly initial: InitialValues,
  ) {
    this.source = new Scheme(initial.solved, scheme.options);
    const values = scheme.components.map(({ name }) => initial.values.get(name) ?? ZERO);
    this.kernel = this.source.evaluationKernel('initial data', values);
  }

  /** Fills a box of a block; false if some value is not finite. */
  fill(
    engine: Engine,
    block: Block,
    state: Storage,
    box: Box,
    lattice: Lattice,
    time: number,
  ): boolean {
    const samples = new Block(box, this.source.ghosts, this.source.components.length);
    const sampled = engine.allocate(samples.length);
    const routine = engine.routine(this.kernel, { ...latticeScalars(lattice), t: time });
    try {
      this.sample(samples, sampled, lattice);
      const jobs = tiles(box, engine.threads).map((tile) => {
        const arrays = {
          [STATE]: samples.view(sampled, tile.lower),
          [RESULT]: block.view(state, tile.lower),
        };
        return [{ routine, size: sizeOf(tile), origin: tile.lower, arrays }];
      });
      const finite = runOnce(engine, jobs);
      this.addNoise(block, state, box, lattice);
      return finite;
    } finally {
      sampled.free();
      routine.free();
    }
  }

  private sample(block: Block, { values }: Storage, lattice: Lattice): void {
    const { solved, sample } = this.initial;
    if (solved.length === 0) return;
    if (!sample)
      throw new TypeError(`the initial data declare ${solved[0].name}, but solve for nothing`);
    const names = solved.flatMap(({ components }) => components.map(({ name }) => name));
    const places = this.source.components.map(({ name }) => names.indexOf(name));
    forEachPoint(block.outer, (...index) => {
      const found = sample(...this.scheme.positionAt(lattice, index));
      places.forEach((place, slot) => (values[block.indexOf(slot, ...index)] = found[place]));
    });
  }

  private addNoise(block: Block, { values }: Storage, box: Box, lattice: Lattice): void {
    const { noise } = this.initial;
    if (!noise) return;
    forEachPoint(box, (...index) => {
      const position = this.scheme.positionAt(lattice, index);
      this.scheme.components.forEach(
        ({ name }, slot) => (values[block.indexOf(slot, ...index)] += noise(name, ...position)),
      );
    });
  }
}
