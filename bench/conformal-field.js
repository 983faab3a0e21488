// The studies of Beyer et al. (2017) that docs/null-infinity.md reports. After `npm run build`:
//   node bench/conformal-field.js STUDY preserving|frozen CELLS,... [L_MAX [FILTER]]
import { constraints } from '@lapse/analysis';
import { run } from '@lapse/cli';
import { conformalField, scri, weylMirror, weylRadiation } from '@lapse/conformal-field';
import { component } from '@lapse/core';
import { brillLindquist, flat } from '@lapse/initial-data';
import { vertex } from '@lapse/spectral';

const STUDIES = {
  minkowski: { amplitude: 0.5, times: [0.02, 0.42, 0.62, 0.98] },
  // The front of the pulse alone, which needs finer grids.
  front: { amplitude: 0.5, times: [0.02] },
  schwarzschild: {
    amplitude: 1,
    times: [0.02, 0.42, 0.82, 1.2],
    problem: {
      formulation: conformalField({ conformal_factor: 'x^2 / (x + 1/4)^4' }),
      initialData: brillLindquist({ holes: [{ mass: 0.5 }] }),
      faces: { lower: weylMirror() },
    },
    courant: 0.7,
    analysis: { scri: scri() },
  },
  noise: {
    amplitude: 0,
    times: [0, 0.5, 1, 2, 3, 4, 5],
    problem: { initialData: flat({ noise: 1e-10 }) },
  },
};

const [name, kind, counts = '100,200,400', harmonics = 12, filter = 0] = process.argv.slice(2);
if (!STUDIES[name] || !['preserving', 'frozen'].includes(kind))
  throw new Error(`choose from ${Object.keys(STUDIES).join(', ')}, and preserving or frozen`);
if (harmonics % 2) throw new Error('only an even l_max has points on the equator');
const { amplitude, times, problem, courant, analysis } = STUDIES[name];

const QUANTITIES = [
  'sqrt(abs(divergence_00)**2 + 2 abs(divergence_01)**2 + abs(divergence_11)**2)',
  're(psi_0000)',
  'sqrt(abs(psi_0000)**2 + abs(psi_0001)**2 + abs(psi_0011)**2 + abs(psi_0111)**2 + abs(psi_1111)**2)',
  'c_x^x - 1',
];

/** Keeps the quantities along the equator, at each of the times. */
const equator = (snapshots) =>
  component({
    kind: 'analysis',
    name: 'equator',
    description: 'G_AB and some fields on the equator',
    create: () => ({
      every: 0.02,
      attach(evolution) {
        const { domain, system } = evolution;
        const sample = domain.sampler(QUANTITIES.map((text) => system.scalar(text)));
        const measure = () => {
          if (!(evolution.time > times[snapshots.length] - 1e-9)) return {};
          const [{ coordinates, values }] = sample(evolution.time);
          const [xs, ys] = coordinates;
          const start = ys.findIndex((y) => Math.abs(y) < 1e-12) * xs.length;
          snapshots.push(values.map((row) => row.slice(start, start + xs.length)));
          return {};
        };
        return { measure };
      },
    }),
  })();

const rms = (row) => Math.hypot(...row) / Math.sqrt(row.length);

/** Named sizes. All but those of the noise should fall with the spacing. */
function sizesOf(snapshots, coarser) {
  return snapshots.flatMap(([constraint, wave, weyl, frame], at) => {
    const rows = [
      ['G rms', rms(constraint)],
      ['G max', Math.max(...constraint)],
    ];
    if (name === 'noise') rows.push(['ψ rms', rms(weyl)], ['frame rms', rms(frame)]);
    // Only with fixed steps do the runs meet at the same times.
    const before = !courant && coarser?.[at][1];
    if (before && wave.length === 2 * before.length - 1)
      rows.push(['ψ₀ change', rms(before.map((value, n) => value - wave[2 * n]))]);
    return rows.map(([what, size]) => [`${what} at ${times[at]}`, size]);
  });
}

let previous;
for (const cells of counts.split(',').map(Number)) {
  const [began, snapshots] = [process.cpuUsage(), []];
  const { results, performance } = await run(
    {
      grid: vertex({
        closure: 'summation-by-parts',
        order: 8,
        filter: Number(filter),
        lower: 0.25,
        upper: 1.25,
        points: cells + 1,
        l_max: Number(harmonics),
      }),
      formulation: conformalField(),
      boundary: weylRadiation({
        wave: `${amplitude} * (1 - y^2) * sin(4 * pi * min(t, 1/4))^8`,
        preserving: kind === 'preserving',
      }),
      ...problem,
      time: { until: times.at(-1), ...(courant ? { courant } : { step: 0.5 / cells }) },
      analysis: { equator: equator(snapshots), constraints: constraints(), ...analysis },
    },
    { threads: 1 },
  );
  const seconds = process.cpuUsage(began).user / 1e6;
  console.log(`${cells} cells, ${performance.steps} steps, ${seconds.toFixed(0)} CPU seconds`);
  const sizes = new Map([
    ...sizesOf(snapshots, previous?.snapshots),
    ...Object.entries(results).filter(([key]) => /_l2$|balance|energy/.test(key)),
  ]);
  for (const [key, size] of sizes) {
    const rate = Math.log(previous?.sizes.get(key) / size) / Math.log(cells / previous?.cells);
    const note = Number.isFinite(rate) ? `order ${rate.toFixed(2)}` : '';
    console.log(`  ${key.padEnd(18)} ${size.toExponential(3)}  ${note}`);
  }
  previous = { sizes, snapshots, cells };
}
