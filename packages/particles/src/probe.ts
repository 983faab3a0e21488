/** Reads quantities at the particles. */
import { entry, runOnce, type Assignment } from '@lapse/kernels';
import { call, type Expr } from '@lapse/tensor';
import type { Range } from './division.js';
import type { ParticleKernel } from './particle-kernel.js';
import type { Population } from './population.js';
import { Program, type Model } from './program.js';

const OUT = 'out';
/** Particles at a time, so that the results take little memory. */
const SLICE = 2 ** 15;

/** The particles of a slice begin at `from`, and lie in this process's chunk with the number `chunk`. */
type Visit = (values: Float64Array[], from: number, chunk: number) => void;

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

  /** Lends `visit` the quantities for one slice of the particles after another. All processes take part. */
  read(
    population: Population,
    { time, register = 0, range }: { time: number; register?: number; range?: Range },
    visit: Visit,
  ): void {
    const { layout } = population;
    const { engine } = this.model.grid;
    const [first, last] = range ?? [0, layout.count];
    this.kernel.prepare(layout, { t: time });
    if (last === first) return;
    const pitch = Math.min(SLICE, last - first);
    const storage = engine.allocate(pitch * this.outputs);
    const out = { storage, start: 0, strides: [pitch, 1, 0, 0] as const };
    layout.own.forEach((chunk, number) => {
      const end = Math.min(last, chunk.from + chunk.count);
      for (let from = Math.max(first, chunk.from); from < end; from += SLICE) {
        const count = Math.min(SLICE, end - from);
        const arrays = { ...population.arrays(register, from), [OUT]: out };
        runOnce(engine, [[this.kernel.call(layout, chunk, { count, arrays })]]);
        const outputs = Array.from({ length: this.outputs }, (_, at) =>
          storage.values.subarray(at * pitch, at * pitch + count),
        );
        visit(outputs, from, number);
      }
    });
    storage.free();
  }
}

/** Zero for a particle that has left, whatever the value. */
export const whileInside = ({ place }: Program, value: Expr): Expr =>
  call('less', 0, place.inside, value, 0);
