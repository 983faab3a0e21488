// Noise on flat space under the boundaries of first-order Z4 (Bona, Ledvinka, Palenzuela and Žáček
// 2005). Each line gives the largest size of a term at t = 0, 10, 20, … crossings, unless it says otherwise.
//
//   [POINTS=20] [ACROSS=4] [ZETAS=-0.5,0] [BACKEND=native] \
//     node bench/z4-boundaries.js [slab] [box] [drift] [edges] [shift]
import { constraintPreserving, maximallyDissipative, periodic } from '@lapse/boundaries';
import { z4 } from '@lapse/formulations';
import { harmonicLapse, harmonicShift, zeroShift } from '@lapse/gauges';
import { cartesian } from '@lapse/grids';
import { flat } from '@lapse/initial-data';
import { digits, history, largest, runStudies } from './history.js';

const POINTS = Number(process.env.POINTS ?? 20);
const ACROSS = Number(process.env.ACROSS ?? POINTS);
const ZETAS = (process.env.ZETAS ?? '-1,-0.6,-0.5,0,0.1,1').split(',').map(Number);

const boxOf = (points, across, options) =>
  cartesian({
    upper: [points, across, across].map((count) => count / points / 2),
    points: [points, across, across],
    ...options,
  });

/** Second-order differences and no dissipation reproduce the paper. */
const plain = (zeta, points = POINTS, across = points) => ({
  grid: boxOf(points, across, { order: 2, dissipation: 0 }),
  formulation: z4({ zeta, finite_volumes: false }),
});

const openAlongX = (boundary) => ({ boundary, faces: { y: periodic(), z: periodic() } });

async function report(label, parts, terms = ['K'], until = 100) {
  const problem = {
    gauge: { lapse: harmonicLapse(), shift: zeroShift() },
    initialData: flat({ noise: 1e-10 }),
    time: { until },
    ...parts,
  };
  const { frames, failure } = await history(problem, terms, 10, process.env.BACKEND);
  const end = failure ? `; not finite at ${digits(failure)}` : '';
  return terms.map((term, at) => {
    const sizes = frames.map(({ values }) => largest(values[at]));
    console.log(`${problem.boundary.component.name}, ${label}, ${term}: ${digits(sizes)}${end}`);
    return sizes;
  });
}

/** Figures 1 and 3. */
async function slab() {
  for (const zeta of ZETAS) {
    const parts = { ...plain(zeta, POINTS, ACROSS), ...openAlongX(constraintPreserving()) };
    await report(`ζ = ${zeta}`, parts, zeta === 0 ? ['K', 'Theta', 'Z_x'] : ['K']);
  }
}

/** Figures 4 and 5. */
async function box() {
  for (const zeta of ZETAS) {
    const parts = { ...plain(zeta), boundary: maximallyDissipative() };
    await report(`ζ = ${zeta}`, parts, zeta === 0 ? ['K', 'Theta', 'Z_x'] : ['K']);
  }
}

/** Figure 2: the power of time with which D_xxy grows. */
async function drift() {
  for (const points of [POINTS / 2, POINTS, 2 * POINTS]) {
    const parts = { ...plain(0, points, ACROSS), ...openAlongX(constraintPreserving()) };
    const [sizes] = await report(`${points} points, each crossing`, parts, ['D_xxy'], 10);
    console.log(
      `  power from t = 2 to 10: ${digits(Math.log(sizes[10] / sizes[2]) / Math.log(5))}`,
    );
  }
}

/** The preserving boundary on all six faces. */
async function edges() {
  const boundary = constraintPreserving();
  await report('six faces', { ...plain(0), boundary });
  const volumes = { grid: boxOf(POINTS, POINTS), formulation: z4({ zeta: 0 }) };
  await report('six faces, finite volumes', { ...volumes, boundary });
}

/** A shift across the faces and along them, with finite volumes. */
async function shift() {
  for (const boundary of [constraintPreserving(), maximallyDissipative()]) {
    const parts = {
      grid: boxOf(POINTS, ACROSS),
      formulation: z4({ zeta: 0 }),
      gauge: { lapse: harmonicLapse(), shift: harmonicShift() },
      initialFields: { 'beta^x': 0.2, 'beta^y': 0.1 },
      ...openAlongX(boundary),
    };
    await report('shift (0.2, 0.1, 0), every other crossing', parts, ['K'], 20);
  }
}

await runStudies({ slab, box, drift, edges, shift });
