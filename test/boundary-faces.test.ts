import { constraintPreserving, maximallyDissipative, periodic } from '@lapse/boundaries';
import { characteristics } from '@lapse/characteristics';
import { runAndSample } from '@lapse/cli';
import { initialValues } from '@lapse/core';
import { z3, z3Wormhole, z4, z4c } from '@lapse/formulations';
import {
  almostKillingShift,
  gammaDriver,
  harmonicLapse,
  harmonicShift,
  onePlusLog,
  zeroShift,
} from '@lapse/gauges';
import { cartesian, spherical } from '@lapse/grids';
import { flat, linearWave } from '@lapse/initial-data';
import { constant, evaluate, substituteFields, subtract } from '@lapse/tensor';
import { symbolicSetup } from '@lapse/testing';
import { expect, test } from 'vitest';
import { oneThread } from './support.js';

const puncture = { lapse: onePlusLog(), shift: gammaDriver({ mu: 1, eta: 0 }) };
const harmonic = { lapse: harmonicLapse(), shift: harmonicShift() };
const slab = (boundary) => ({
  grid: cartesian({ upper: 10, points: [100, 1, 1] }),
  boundary,
  faces: { y: periodic(), z: periodic() },
});

test('a tilted face of Z4c passes a gravitational wave out, and none in', () => {
  const amplitude = 1e-8;
  const setup = symbolicSetup({
    ...slab(constraintPreserving()),
    formulation: z4c(),
    gauge: puncture,
    initialData: linearWave({ amplitude, wavevector: [0.6, 0.8, 0] }),
  });
  const { system } = setup;
  const { values } = initialValues(system, setup.initialData);
  const onWave = substituteFields((name) => values.get(name));
  const changeAlong = (normal) => {
    const condition = setup.create(constraintPreserving(), ['boundary']);
    const changes = [
      ...condition.edgeRates(
        system,
        normal.map((part) => constant(part)),
      ),
    ].map(([name, rate]) => onWave(system.eliminateTime(subtract(rate, system.rates.get(name)))));
    return Math.max(...evaluate(changes, { x: 0.15, y: 0.2, z: 0, t: 0 }).map(Math.abs));
  };
  // At a crest, the wave's own rate of K is half its second derivative.
  const rate = (amplitude * (2 * Math.PI) ** 2) / 2;
  expect(changeAlong([0.6, 0.8, 0]) / rate).toBeLessThan(1e-6);
  expect(changeAlong([-0.6, -0.8, 0]) / rate).toBeCloseTo(2, 5);
});

test.each([
  ['constraint-preserving', constraintPreserving, puncture],
  ['maximally-dissipative', maximallyDissipative, harmonic],
])('a pulse of Z4 leaves through %s faces, with a shift and against it', async (_, made, gauge) => {
  const pulse = '1e-6 * exp(-(x / 2)^2)';
  const waves = ['Theta', 'Z_y', 'K_xx', 'K_yz', 'B_x^x', 'B_x^z'];
  const problem = {
    ...slab(made({ order: 2 })),
    formulation: z4({ zeta: 0 }),
    gauge,
    initialData: flat(),
    initialFields: { 'beta^x': 0.2, ...Object.fromEntries(waves.map((name) => [name, pulse])) },
    time: { until: 24 },
  };
  const { patches } = await runAndSample(problem, waves, { ...oneThread, backend: 'wasm' });
  for (const name of waves)
    expect(Math.max(...patches[0].fields[name].map(Math.abs)), name).toBeLessThan(1e-8);
});

// Bona et al. (2005), equations B.8 to B.10, for a wave that runs along the face.
test.each([0, 0.5, 1])(
  'a dissipative face of Z4 has the published speeds at ζ = %f',
  async (zeta) => {
    const setup = symbolicSetup({
      ...slab(maximallyDissipative()),
      formulation: z4({ zeta }),
      gauge: { lapse: harmonicLapse(), shift: zeroShift() },
    });
    const { system } = setup;
    const condition = setup.create(maximallyDissipative(), ['boundary']);
    const replaced = condition.edgeRates(
      system,
      [1, 0, 0].map((part) => constant(part)),
    );
    const onFace = Object.create(system, {
      rates: { value: new Map([...system.rates, ...replaced]) },
    });
    const { speeds } = await characteristics(onFace, { directions: [[0, 1, 0]] });
    const growth = Math.max(...speeds.map(({ speed }) => speed[1] ?? 0));
    expect(growth).toBeCloseTo(Math.sqrt(((1 + zeta) ** 2 - 1) / 2), 4);
  },
);

function noticesOf(problem) {
  const setup = symbolicSetup(problem);
  const notices = [];
  setup.events.on('notice', (line) => notices.push(line));
  if (problem.boundary) setup.create(problem.boundary, ['boundary']);
  else setup.create(problem.formulation, ['formulation']);
  return notices.join();
}

test('choices that are known to be unstable draw a warning', () => {
  const sphere = {
    grid: spherical({ radius: 16, spacing: 1 }),
    gauge: { lapse: harmonicLapse(), shift: zeroShift() },
    boundary: maximallyDissipative(),
  };
  expect(noticesOf({ ...sphere, formulation: z4({ kappa: 0.2 }) })).toMatch(/unstable with kappa/);
  expect(noticesOf({ ...sphere, formulation: z4() })).toBe('');
  const plane = { ...slab(constraintPreserving()), formulation: z4c(), gauge: puncture };
  expect(noticesOf(plane)).toMatch(/unless kappa1 = 0/);
  const throat = (advect) => ({
    formulation: z3Wormhole(),
    gauge: { lapse: onePlusLog({ advect }), shift: almostKillingShift() },
  });
  expect(noticesOf(throat(true))).toMatch(/unstable at a throat/);
  expect(noticesOf(throat(false))).toBe('');
});

test.each([
  [z3(), harmonic, maximallyDissipative(), /of "z3" needs the shift "zero"/],
  [
    z4(),
    { ...harmonic, lapse: onePlusLog({ advect: false }) },
    maximallyDissipative(),
    /advection/,
  ],
  [z4c(), puncture, constraintPreserving({ multipoles: 2 }), /on the spherical grid have higher/],
])('a boundary that does not fit is refused (%#)', (formulation, gauge, boundary, message) => {
  expect(() => noticesOf({ ...slab(boundary), formulation, gauge })).toThrow(message);
});
