// Errors in the phase and amplitude of r Ψ₄, from finished runs of a binary that differ in
// `params.points` (Hilditch et al. 2013, section V.1). Give two or three folders, the coarsest first:
//
//   node bench/waveforms.js FOLDER FOLDER [FOLDER]
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { findRoot } from '@lapse/numerics';

/** By then the burst that is in the initial data has passed the extraction sphere. */
const FROM = 80;
const SCHEME_ORDER = 4;

function waveformIn(folder) {
  const text = (...path) => readFileSync(join(folder, ...path), 'utf8');
  const rows = text('series', 'psi4.tsv')
    .split('\n')
    .filter((line) => /^\d/.test(line))
    .map((line) => line.split('\t').map(Number))
    .filter(([time]) => time >= FROM - 1);
  let phase = 0;
  const samples = rows.map(([time, re, im]) => {
    const turn = Math.atan2(im, re) - phase;
    phase += turn - 2 * Math.PI * Math.round(turn / (2 * Math.PI));
    return { time, phase, amplitude: Math.hypot(re, im) };
  });
  const at = (part, time) => {
    const next = samples.findIndex((sample) => sample.time > time);
    const [before, after] = [samples[next - 1], samples[next]];
    const share = (time - before.time) / (after.time - before.time);
    return before[part] + share * (after[part] - before[part]);
  };
  const peak = samples.reduce((best, each) => (each.amplitude > best.amplitude ? each : best));
  return { points: Number(/^points = (\d+)/m.exec(text('run.toml'))[1]), at, peak };
}

const runs = process.argv.slice(2).map(waveformIn);
if (runs.length < 2 || runs.length > 3) throw new Error('give the folders of two or three runs');
const until = Math.min(...runs.map(({ peak }) => peak.time));
const times = Array.from({ length: Math.floor(until - FROM) }, (_, n) => until - n);

/** In radians, and relative to the finer run. Whole turns at the start do not count. */
const DIFFERENCES = {
  phase(coarse, fine, time) {
    const gap = (when) => coarse.at('phase', when) - fine.at('phase', when);
    return gap(time) - 2 * Math.PI * Math.round(gap(FROM) / (2 * Math.PI));
  },
  amplitude: (coarse, fine, time) => coarse.at('amplitude', time) / fine.at('amplitude', time) - 1,
};

/** The p for which differences in hᵖ have the given ratio. */
function orderOf(ratio) {
  const [coarse, middle, fine] = runs.map(({ points }) => 1 / points);
  const excess = (p) => (coarse ** p - middle ** p) / (middle ** p - fine ** p) - ratio;
  return excess(0.1) < 0 && excess(20) > 0 ? findRoot(excess, 0.1, 20) : undefined;
}

for (const { points, peak } of runs)
  console.log(`${points} points: peak ${peak.amplitude.toFixed(5)} at t = ${peak.time.toFixed(1)}`);
for (const [part, difference] of Object.entries(DIFFERENCES)) {
  const sizes = runs.slice(1).map((fine, n) => {
    const gaps = times.map((time) => difference(runs[n], fine, time));
    const rms = Math.hypot(...gaps) / Math.sqrt(gaps.length);
    console.log(
      `${part}, ${runs[n].points} less ${fine.points} points: ${gaps[0].toPrecision(3)}`,
      `at t = ${until.toFixed(1)}, root mean square ${rms.toPrecision(3)} from t = ${FROM}`,
    );
    return rms;
  });
  const order = sizes.length > 1 ? orderOf(sizes[0] / sizes[1]) : SCHEME_ORDER;
  if (order === undefined) {
    console.log(`${part}: these runs do not converge`);
    continue;
  }
  const gain = (runs.at(-1).points / runs.at(-2).points) ** Math.min(order, SCHEME_ORDER);
  console.log(
    `${part}: order ${order.toFixed(2)}${sizes.length > 1 ? '' : ' assumed'},`,
    `which leaves the finest run an error of ${(sizes.at(-1) / (gain - 1)).toPrecision(3)}`,
  );
}
