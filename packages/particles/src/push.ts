/** Carries out an integrator's stages on the particles: the gather, the rates and the update in one. */
import type { Integrator, Stage } from '@lapse/core';
import { span, type Assignment } from '@lapse/kernels';
import { add, multiply, subtract, sum, symbol } from '@lapse/tensor';
import { alignedParts } from './layout.js';
import type { ParticleKernel } from './particle-kernel.js';
import type { Population } from './population.js';
import { whileInside } from './probe.js';
import { Program, type Model } from './program.js';

export class Push {
  readonly kernel: ParticleKernel;
  private readonly increments: number[];

  constructor(
    model: Model,
    private readonly integrator: Integrator,
  ) {
    const program = new Program(model);
    this.increments = span(
      0,
      Math.max(...integrator.stages.map((each) => each.increments.length)) - 1,
    );
    const assignments = [...program.inSpace(model.laws.rates)].map(([name, rate]): Assignment => {
      const base = program.column(name, 'base');
      const earlier = this.increments.map((n) =>
        multiply(symbol(`weight${n}`), subtract(program.column(name, `increment${n}`), base)),
      );
      // A particle that has left waits at the face until it is removed.
      const own = multiply(symbol('rate'), whileInside(program, rate));
      return [program.column(name, 'to'), add(base, sum([own, ...earlier]))];
    });
    this.kernel = program.finish('push', [{ assignments, watched: true }]);
  }

  /** The domain shows the state at `time`, the stage's own. False if a result is not finite. */
  run(population: Population, stage: Stage, time: number, step: number): boolean {
    const { from, to, base, increments, rate } = stage;
    const weights = this.increments.map((n) => [`weight${n}`, increments[n]?.[1] ?? 0]);
    const { layout } = population;
    this.kernel.prepare(layout, { t: time, rate: rate * step, ...Object.fromEntries(weights) });
    return population.run(`push ${this.integrator.stages.indexOf(stage)}`, () =>
      layout.own.map((chunk) =>
        alignedParts(chunk).map(([first, count]) => {
          const earlier = this.increments.map((n) => [
            `increment${n}`,
            population.view(increments[n]?.[0] ?? base, first),
          ]);
          const arrays = {
            ...population.arrays(from, first),
            to: population.view(to, first),
            base: population.view(base, first),
            ...Object.fromEntries(earlier),
          };
          return this.kernel.call(layout, chunk, { count, arrays });
        }),
      ),
    );
  }
}
