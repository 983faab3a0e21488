import { rowWidth, tablePass, type Kernel } from '@lapse/kernels';
import type { ParticleKernel } from './particle-kernel.js';
import type { Population } from './population.js';
import { Program, type Model } from './program.js';
import { tableOn } from './tables.js';

const WINDOW = 'window';

/** Tells whether particles are still within their windows, for a species that has no deposit to show it. */
export class Fence {
  readonly kernels: readonly Kernel[];
  private readonly kernel: ParticleKernel;

  constructor(model: Model) {
    const program = new Program(model);
    const corners = program.rowsIn(WINDOW, 1, true);
    const rows = [corners[0], corners[corners.length - 1]];
    const reading = tablePass({
      kind: 'read',
      table: WINDOW,
      rows,
      values: [program.nextScratch()],
    });
    this.kernel = program.finish('fence', [reading]);
    this.kernels = this.kernel.kernels;
  }

  holds(population: Population, register: number): boolean {
    const { layout } = population;
    const tables = layout.once(this, () =>
      layout.own.map(({ number }) => tableOn(layout, layout.windows[number], rowWidth(1))),
    );
    return population.run(`fence ${register}`, () =>
      layout.own.map((chunk, at) => {
        const arrays = population.arrays(register, chunk.from);
        return [this.kernel.call(layout, chunk, { arrays, written: { [WINDOW]: tables[at] } })];
      }),
    );
  }
}
