import { constraints, point } from '@lapse/analysis';
import { excision, periodic, sommerfeld } from '@lapse/boundaries';
import { component, equations } from '@lapse/core';
import {
  adm,
  admFirstOrder,
  admRegular,
  bssn,
  generalizedHarmonic,
  nor,
  norRegular,
  z211,
  z3,
  z4,
  z4c,
} from '@lapse/formulations';
import { harmonicLapse, onePlusLog, zeroShift } from '@lapse/gauges';
import { axisymmetric, cartesian, spherical } from '@lapse/grids';
import { complexScalar, maxwell, perfectFluid, scalar, scalarPulse } from '@lapse/matter';
import { expect, test } from 'vitest';
import { resultsOf } from './support.js';

/** A flat, expanding slice with ripples in every field. The fluid fills the total up to 3 H² / 8π. */
const ripples = (across) =>
  component({
    kind: 'initial_data',
    name: 'ripples',
    description: 'An inhomogeneous universe',
    create: () => ({
      equations: equations({ across })`
        export K_ij = -delta_ij
        export phi = sin(z) / 10
        export RePhiC = cos(z) / 10
        export ImPhiC = sin(z + 1) / 12
        export E^i = across cos(z) delta^i_x + delta^i_z / 5
        export B^i = E^i
        scalars = (d_z(phi)**2 + d_z(RePhiC)**2 + d_z(ImPhiC)**2 + phi**2 + RePhiC**2 + ImPhiC**2) / 2
        left = (3 - delta_ij (E^i E^j + B^i B^j)) / (8 pi) - scalars
        export density = left / 2
        export pressure = left / 6
      `,
    }),
  })();

const line = (points) => ({
  grid: cartesian({ upper: Math.PI, points: [1, 1, points] }),
  initialData: ripples(0.3),
  boundary: periodic(),
});
const tube = (points) => ({
  grid: axisymmetric({ radius: 2, points: 4, height: Math.PI, z_points: points }),
  initialData: ripples(0),
  boundary: periodic(),
  faces: { outer: excision({ points: 1 }) },
});
const gauge = { lapse: harmonicLapse(), shift: zeroShift() };

test.each([
  ...[adm, admFirstOrder, bssn, z4c, nor, z3, z4].map((each) => [each.name, each, line, gauge]),
  ['generalized-harmonic', () => generalizedHarmonic({ gauge: 'harmonic' }), line, {}],
  ...[z211, admRegular, norRegular].map((each) => [each.name, each, tube, gauge]),
])(
  '%s with every kind of matter has converging constraints',
  async (_, formulation, space, gauge) => {
    const violationsAt = (points) =>
      resultsOf(
        {
          ...space(points),
          formulation: formulation(),
          gauge,
          matter: [
            scalar({ mass: 1 }),
            complexScalar({ mass: 1, suffix: 'C' }),
            maxwell(),
            perfectFluid({ gamma: 4 / 3 }),
          ],
          time: { until: 0.5 },
          analysis: { constraints: constraints() },
        },
        { backend: 'wasm' },
      );
    const [coarse, fine] = [await violationsAt(32), await violationsAt(64)];
    for (const name of ['hamiltonian_l2', 'momentum_l2'])
      expect(Math.log2(coarse[name] / fine[name]), name).toBeGreaterThan(2.7);
  },
);

test('a scalar pulse has the same central curvature on all three grids', async () => {
  const curvatureOn = async (grid) => {
    const { curvature } = await resultsOf(
      {
        grid,
        formulation: z4c(),
        gauge: { lapse: onePlusLog(), shift: zeroShift() },
        matter: [scalar()],
        initialData: scalarPulse({ phi: '0.2 * exp(-r^2)' }),
        boundary: sommerfeld(),
        time: { until: 0.75 },
        analysis: { curvature: point({ of: 'gamma^ij ricci(gamma)_ij' }) },
      },
      { backend: 'wasm' },
    );
    return curvature;
  };
  const resolved = await curvatureOn(spherical({ radius: 3, spacing: 1 / 64 }));
  const spacing = 1 / 8;
  for (const grid of [
    spherical({ radius: 3, spacing }),
    axisymmetric({ radius: 3, spacing, equatorial: true }),
    cartesian({ upper: 3, spacing, mirrors: ['x', 'y', 'z'] }),
  ]) {
    expect((await curvatureOn(grid)) / resolved).toBeCloseTo(1, 2);
  }
});
