/** Reads quantities at the particles. */
import { entry, runOnce, type Assignment } from '@lapse/kernels';
import { call, type Expr } from '@lapse/tensor';
import type { Range } from './division.js';
import type { Population } from './population.js';
import { Program, type Model, type ParticleKernel } from './program.js';

const OUT = 'out';
/** Particles at a time, so that the results take little memory. */
const SLICE = 2 ** 15;

export class Probe {
  private readonly kernel: ParticleKernel;
  private readonly outputs: number;

  constructor(
    private readonly model: Model,
    quantities: (program: Program) => readonly Expr[],
  ) {
    const program = new Program(model);
    const assignments = quantities(program).map((value, at): Assignment => [entry(OUT, at), value]);
    this.outputs = assignments.length;
    this.kernel = program.finish('probe of particles', [{ assignments }]);
  }

  /** Lends `visit` the quantities for one slice of the particles after another. */
  read(
    population: Population,
    { time, register = 0, range }: { time: number; register?: number; range?: Range },
    visit: (from: number, values: Float64Array[]) => void,
  ): void {
    const { engine } = this.model.domain.state;
    const [first, last] = range ?? [0, population.count];
    if (last === first) return;
    const pitch = Math.min(SLICE, last - first);
    const storage = engine.allocate(pitch * this.outputs);
    this.kernel.prepare({ t: time });
    for (let from = first; from < last; from += SLICE) {
      const count = Math.min(SLICE, last - from);
      const out = { storage, start: 0, strides: [pitch, 1, 0, 0] as const };
      const arrays = { ...population.arrays(register, from), [OUT]: out };
      runOnce(engine, [[this.kernel.call(count, arrays)]]);
      const outputs = Array.from({ length: this.outputs }, (_, at) =>
        storage.values.subarray(at * pitch, at * pitch + count),
      );
      visit(from, outputs);
    }
    storage.free();
  }
}

/** Gives each particle the row of its cell, or −1 less that row if it is beyond the grid. */
export function cellFinder(model: Model): (population: Population, register: number) => Int32Array {
  const probe = new Probe(model, ({ place }) => [place.row, place.inside]);
  return (population, register) => {
    const cells = new Int32Array(population.count);
    probe.read(population, { time: 0, register }, (from, [rows, inside]) => {
      for (let at = 0; at < rows.length; at++) cells[from + at] = inside[at] ? rows[at] : ~rows[at];
    });
    return cells;
  };
}

/** Zero for a particle that has left, whatever the value. */
export const whileInside = ({ place }: Program, value: Expr): Expr =>
  call('less', 0, place.inside, value, 0);
