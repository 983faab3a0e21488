// Alic (2009), chapters 6 and 8: the cylinder that 1+log slices of a wormhole approach, their
// failure without dissipation, the loss of convergence on a slice of flat space, and the same hole in 3D.
//
//   [POINTS=40] [UNTIL=10] node bench/slicings.js [plateau] [undamped] [flat] [cube] [bump]
import { excision, maximallyDissipative, periodic, sommerfeld } from '@lapse/boundaries';
import { sspRk3 } from '@lapse/core';
import { z3, z3Wormhole, z4 } from '@lapse/formulations';
import { onePlusLog, zeroShift } from '@lapse/gauges';
import { cartesian, spherical } from '@lapse/grids';
import { perturbedSlice } from '@lapse/initial-data';
import { scalar, stuffedBlackHole } from '@lapse/matter';
import { digits, history, largest, runStudies, selfConvergence } from './history.js';

const POINTS = Number(process.env.POINTS ?? 40);
const UNTIL = Number(process.env.UNTIL ?? 10);
const shared = { gauge: { lapse: onePlusLog(), shift: zeroShift() }, integrator: sspRk3() };

const wormhole = (points, until, gridOptions) => ({
  ...shared,
  grid: cartesian({ upper: 10, mirrors: ['x'], points: [points, 1, 1], ...gridOptions }),
  formulation: z3Wormhole({ n: 1 }),
  initialData: perturbedSlice(),
  boundary: periodic(),
  faces: { x: excision() },
  time: { until, courant: 0.5 },
});

async function plateau() {
  const problem = wormhole(800, 100);
  const { frames } = await history(problem, ['sqrt(hr)', 'nullExpansion', 'sqrt(ht)', 'K'], 1);
  const [stretch, expansion, radius, trace] = frames[1].values;
  let total = 0;
  const distances = stretch.map((each) => (total += each));
  const horizon = distances[expansion.findLastIndex((each) => each < 0)];
  const at = distances.findIndex((distance) => distance > 0.4 * horizon);
  console.log(`at 40% of the way to the horizon, R = ${radius[at]} and K = ${trace[at]}`);
}

async function undamped() {
  for (const order of [2, 4])
    for (const dissipation of [0, 0.3]) {
      const problem = {
        ...wormhole(100, 1000, { order, dissipation }),
        formulation: z3Wormhole({ n: 1, finite_volumes: false }),
      };
      const { failure } = await history(problem, ['alpha'], 1);
      const end = failure ? `not finite at ${digits(failure)}` : 'reaches 1000';
      console.log(`differences of order ${order}, dissipation ${dissipation}: ${end}`);
    }
}

async function flat() {
  const runs = [];
  for (const factor of [1, 3, 9]) {
    const problem = {
      ...shared,
      grid: spherical({ radius: 600, points: 600 * factor }),
      formulation: z3({ n: 1 }),
      initialData: perturbedSlice({ mass: 0, height: { amplitude: 15, centre: 300, width: 20 } }),
      boundary: maximallyDissipative(),
      time: { until: 70, step: 0.125 / factor },
    };
    runs.push(await history(problem, ['K'], 7));
  }
  console.log(`order of K at t = 10, 20, …: ${digits(selfConvergence(runs).slice(1))}`);
  for (const { frames, failure } of runs) {
    const { time, x, values } = frames.at(-1);
    const peaks = [-1, 1].map((side) =>
      largest(values[0].filter((_, n) => side * (x[n] - 300) > 0)),
    );
    const end = failure ? `; not finite at ${digits(failure)}` : '';
    console.log(
      `${x.length} points, t = ${digits(time)}: |K| in the pulses ${digits(peaks)}${end}`,
    );
  }
}

/** The largest difference of the lapse from that on a line, between the horizon and r = 8. */
function lapseGap({ values: [lapse, radii] }, { x, values: [reference, expansion] }) {
  const horizon = x[expansion.findLastIndex((each) => each < 0)];
  const gaps = lapse.map((value, n) => {
    const eta = Math.log(2 * radii[n]);
    if (eta < horizon || radii[n] > 8) return 0;
    const place = (eta - x[0]) / (x[1] - x[0]);
    const at = Math.floor(place);
    return value - reference[at] - (place - at) * (reference[at + 1] - reference[at]);
  });
  return largest(gaps);
}

/** An octant with the spacing 0.1 at its centre, against the wormhole. */
async function compare(label, until, inCube = {}, onLine = {}) {
  const upper = 1.5 * Math.sinh((0.1 * POINTS) / 1.5);
  const problem = {
    ...shared,
    grid: cartesian({ upper, stretch: 1.5, points: POINTS, mirrors: ['x', 'y', 'z'] }),
    formulation: z4(),
    matter: [scalar()],
    initialData: stuffedBlackHole(),
    boundary: sommerfeld(),
    time: { until, courant: 0.5 },
    ...inCube,
  };
  const line = { ...wormhole(400, until), ...onLine };
  const reference = await history(line, ['alpha', 'nullExpansion'], until / 10);
  const { frames, failure } = await history(problem, ['alpha', 'r'], until / 10, 'auto');
  const gaps = frames.map((frame, at) => lapseGap(frame, reference.frames[at])).slice(1);
  const end = failure ? `; not finite at ${digits(failure)}` : '';
  console.log(`${label}: the lapse differs at t = 10, 20, … by ${digits(gaps)}${end}`);
}

function cube() {
  return compare('stuffed hole', UNTIL);
}

function bump() {
  const lapse = { amplitude: -0.1, centre: 2.3, width: 0.1 };
  const alpha = '1 - 0.1 * exp(-((log(2 * r) - 2.3) / 0.1)^2)';
  const onLine = { initialData: perturbedSlice({ lapse }) };
  return compare('with a bump in the lapse', 10, { initialFields: { alpha } }, onLine);
}

await runStudies({ plateau, undamped, flat, cube, bump });
