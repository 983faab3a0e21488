// The periodic tests of Alic (2009), chapter 4. The thesis has 200 points and 1000 crossings.
//
//   [POINTS=100] [CROSSINGS=100] [BACKEND=wasm] node bench/periodic-waves.js [z4] [shifted] [bssn] [frame] [noise]
import { periodic } from '@lapse/boundaries';
import { sspRk3 } from '@lapse/core';
import * as formulations from '@lapse/formulations';
import { harmonicLapse, harmonicShift, zeroShift } from '@lapse/gauges';
import { cartesian } from '@lapse/grids';
import { flat, gaugeWave, linearWave } from '@lapse/initial-data';
import { digits, history, largest, runStudies } from './history.js';

const POINTS = Number(process.env.POINTS ?? 100);
const CROSSINGS = Number(process.env.CROSSINGS ?? 100);
const normal = { lapse: harmonicLapse(), shift: zeroShift() };
const WAVE = 'sin(2 pi (x - t))';

/** Prints the largest size of a term after each tenth of the run, and returns the last. */
async function report(label, parts, term, { points = POINTS, until = CROSSINGS, order } = {}) {
  const problem = {
    grid: cartesian({ upper: 0.5, points: [points, 1, 1], order }),
    integrator: sspRk3(),
    boundary: periodic(),
    time: { until },
    ...parts,
  };
  const { frames, failure } = await history(problem, [term], 10, process.env.BACKEND);
  const sizes = frames.slice(1).map(({ values }) => largest(values[0]));
  const end = failure ? `; not finite at ${digits(failure)}` : '';
  console.log(`${label}, ${points} points, to t = ${until}: ${digits(sizes)}${end}`);
  return sizes.at(-1);
}

async function z4() {
  const system = { formulation: formulations.z4(), gauge: normal };
  const linear = { ...system, initialData: linearWave() };
  await report('Z4, linear wave', linear, `gamma_yy - 1 - 1e-8 ${WAVE}`);
  for (const amplitude of [0.1, 0.5]) {
    const parts = { ...system, initialData: gaugeWave({ amplitude }) };
    await report(`Z4, gauge wave ${amplitude}`, parts, `gamma_xx - 1 + ${amplitude} ${WAVE}`);
  }
}

async function shifted() {
  const errorOf = (amplitude, options) => {
    const parts = {
      formulation: formulations.z4(),
      gauge: { ...normal, shift: harmonicShift() },
      initialData: gaugeWave({ amplitude, shifted: true }),
    };
    const error = `gamma_xx - 1 - ${amplitude} ${WAVE}`;
    return report(`Z4, shifted wave ${amplitude}`, parts, error, options);
  };
  const coarse = await errorOf(0.1, { points: POINTS / 2, until: 10 });
  console.log(`order ${digits(Math.log2(coarse / (await errorOf(0.1, { until: 10 }))))}`);
  for (const amplitude of [0.1, 0.5]) await errorOf(amplitude);
}

async function bssn() {
  const parts = { formulation: formulations.bssn(), gauge: normal, initialData: gaugeWave() };
  for (const order of [2, 4])
    await report(`BSSN, order ${order}`, parts, `gamma_xx - 1 + 0.1 ${WAVE}`, { order });
}

/** The time lines move as the gauge wave's do, with the rapidity −ln(1 − H) / 2, by proper time. */
async function frame() {
  const acceleration = ['-0.1 * pi * cos(2 * pi * (x - t)) / (1 - 0.1 * sin(2 * pi * (x - t)))', 0];
  const parts = {
    formulation: formulations.friedrichNagy({ acceleration }),
    initialData: gaugeWave(),
  };
  const [now, first] = [WAVE, 'sin(2 pi x)'].map((wave) => `(1 - 0.1 ${wave})`);
  const exact = `(1 - ${now}**(-1/2) + ${first}**(-1/2)) (${first} + sqrt(${now}) - sqrt(${first}))`;
  await report('Friedrich-Nagy, gauge wave', parts, `gamma_xx - ${exact}`, { order: 2 });
}

/** The noise falls with the square of the spacing. */
async function noise() {
  const systems = [
    { formulation: formulations.z4(), gauge: normal },
    { formulation: formulations.bssn(), gauge: normal },
    { formulation: formulations.friedrichNagy() },
  ];
  for (const system of systems)
    for (const points of [25, 50]) {
      const parts = {
        ...system,
        grid: cartesian({ upper: [0.5, 2 / points, 2 / points], points: [points, 4, 4] }),
        initialData: flat({ noise: 1e-10 * (50 / points) ** 2 }),
      };
      const label = `${system.formulation.component.name}, noise`;
      await report(label, parts, 'gamma_xx - 1', { points, until: CROSSINGS / 10 });
    }
}

await runStudies({ z4, shifted, bssn, frame, noise });
