// Compares a refined binary with the uniform benchmark, in updates per CPU second on one thread.
//
//   node bench/refinement.js [POINTS]
//
// POINTS is the width of the moving boxes. Only interior points count, and regridding is included.
import { periodic, sommerfeld } from '@lapse/boundaries';
import { withSetup } from '@lapse/cli';
import { Evolution } from '@lapse/core';
import { z4c } from '@lapse/formulations';
import { gammaDriver, onePlusLog } from '@lapse/gauges';
import { cartesian } from '@lapse/grids';
import { brillLindquist, gaugeWave } from '@lapse/initial-data';

const ROUNDS = 3;
const points = Number(process.argv[2] ?? 40);
const levels = 5;
const finest = 1.5 / points;
const physics = { formulation: z4c(), gauge: { lapse: onePlusLog(), shift: gammaDriver() } };

const uniform = {
  ...physics,
  grid: cartesian({ upper: 8, points: 64 }),
  initialData: gaugeWave({ amplitude: 0.01, wavevector: [1 / 16, 1 / 16, 1 / 16], shifted: true }),
  boundary: periodic(),
  time: { until: Number.MAX_VALUE, step: 1e-4 },
};

const centre = [1, 0.6, 0];
const refined = {
  ...physics,
  grid: cartesian({
    upper: 0.8 * points * finest * 2 ** levels,
    spacing: finest * 2 ** levels,
    mirrors: ['z'],
    half_turn: true,
    refinement: { boxes: [{ centre, levels, radius: 0.75, follow: true }], subcycling: 4 },
  }),
  initialData: brillLindquist({
    holes: [1, -1].map((sign) => ({ mass: 0.5, position: centre.map((x) => sign * x) })),
  }),
  boundary: sommerfeld(),
  time: { until: Number.MAX_VALUE },
};

/** Gives `use` a function that takes some steps and returns their updates per CPU second. */
const withTimer = (problem, steps, use) =>
  withSetup(problem, { threads: 1 }, async (setup) => {
    const evolution = new Evolution(setup);
    await evolution.open();
    const { domain } = evolution;
    const step = problem.time.step ?? 0.25 * domain.unitStep();
    let time = 0;
    return use(() => {
      const before = process.cpuUsage();
      let updates = 0;
      for (let n = 0; n < steps; n++, time += step) updates += domain.step(time, step);
      const { user, system } = process.cpuUsage(before);
      return (1e6 * updates) / (user + system);
    });
  });

await withTimer(uniform, 3, (timeUniform) =>
  withTimer(refined, 1, (timeRefined) => {
    // The first round warms up. The two take turns, since the speed of a shared machine drifts.
    const rounds = Array.from({ length: ROUNDS + 1 }, () => [timeUniform(), timeRefined()]).slice(
      1,
    );
    console.table(
      rounds.map(([uniform, refined]) => ({
        uniform: Math.round(uniform),
        refined: Math.round(refined),
        ratio: Number((refined / uniform).toFixed(2)),
      })),
    );
  }),
);
