// The convergence of the constraint G_AB on the equator, for the set-ups of Beyer et al. (2017):
//   node bench/conformal-field.js minkowski|schwarzschild preserving|frozen 100,200,400 [l_max] [order]
import { constraints } from '@lapse/analysis';
import { run } from '@lapse/cli';
import { conformalField, weylMirror, weylRadiation } from '@lapse/conformal-field';
import { component } from '@lapse/core';
import { brillLindquist } from '@lapse/initial-data';
import { vertex } from '@lapse/spectral';

const [spacetime, kind, counts, harmonics = 12, order = 8] = process.argv.slice(2);
const isFlat = spacetime === 'minkowski';
const times = isFlat ? [0.02, 0.42, 0.62, 0.98] : [0.02, 0.42, 0.82, 1.2];
const wave = `${isFlat ? 0.5 : 1} * (1 - y^2) * sin(4 * pi * min(t, 1/4))^8`;
const hole = {
  formulation: conformalField({ conformal_factor: 'x^2 / (x + 1/4)^4' }),
  initialData: brillLindquist({ holes: [{ mass: 0.5 }] }),
  faces: { lower: weylMirror() },
};

/** The root mean square and the largest size of G_AB along the equator, at each of the times. */
const equator = component({
  kind: 'analysis',
  name: 'equator',
  description: 'G_AB on the equator',
  create: () => ({
    every: 0.02,
    attach(evolution) {
      const size = evolution.system.scalar(
        'sqrt(abs(divergence_00)**2 + 2 abs(divergence_01)**2 + abs(divergence_11)**2)',
      );
      const sample = evolution.domain.sampler([size]);
      const found = [];
      return {
        measure() {
          if (!(evolution.time > times[found.length] - 1e-9)) return {};
          const [{ coordinates, values }] = sample(evolution.time);
          const [xs, ys] = coordinates;
          const start = ys.findIndex((y) => Math.abs(y) < 1e-12) * xs.length;
          const row = values[0].subarray(start, start + xs.length);
          found.push([Math.hypot(...row) / Math.sqrt(xs.length), Math.max(...row)]);
          return {};
        },
        finish: () => ({ found }),
      };
    },
  }),
});

let previous;
for (const cells of counts.split(',').map(Number)) {
  const began = process.cpuUsage();
  const { results, performance } = await run(
    {
      grid: vertex({
        closure: 'summation-by-parts',
        order: Number(order),
        lower: 0.25,
        upper: 1.25,
        points: cells + 1,
        l_max: Number(harmonics),
      }),
      formulation: conformalField(),
      boundary: weylRadiation({ wave, preserving: kind === 'preserving' }),
      ...(!isFlat && hole),
      time: { until: times.at(-1), ...(isFlat ? { step: 0.5 / cells } : { courant: 0.7 }) },
      analysis: { equator: equator(), constraints: constraints() },
    },
    { threads: 1 },
  );
  const seconds = process.cpuUsage(began).user / 1e6;
  console.log(`${cells} cells, ${performance.steps} steps, ${seconds.toFixed(0)} CPU seconds`);
  const { found, ...others } = results;
  const rows = [
    ...times.flatMap((time, at) =>
      ['rms', 'max'].map((norm, n) => [`${norm} at ${time}`, found[at][n]]),
    ),
    ...Object.entries(others).filter(([name]) => name.endsWith('_l2')),
  ];
  rows.forEach(([name, value], at) => {
    const rate =
      previous && Math.log(previous.rows[at][1] / value) / Math.log(cells / previous.cells);
    console.log(
      `  ${name.padEnd(14)} ${value.toExponential(2)}  ${previous ? `order ${rate.toFixed(2)}` : ''}`,
    );
  });
  previous = { rows, cells };
}
