import { generalizedHarmonic } from '@lapse/formulations';
import { fourMetric, gaugeWave, gowdy } from '@lapse/initial-data';
import { exactResiduals } from '@lapse/testing';
import { expect, test } from 'vitest';

const largest = (residuals) => Math.max(...Object.values(residuals));
const formulation = generalizedHarmonic({ gauge: 'harmonic', gamma0: 0.7, gamma2: 1.3 });

/** Schwarzschild in the horizon-penetrating harmonic coordinates of Cook and Scheel (1997), M = 1. */
function harmonicBlackHole() {
  const [R, axes] = ['(r + 1)', ['x', 'y', 'z']];
  const radial = `(1 + 2/${R}) * (1 + 4/${R}^2)`;
  const spatial = axes.flatMap((i, at) =>
    axes
      .slice(at)
      .map((j) => [
        i + j,
        `${Number(i === j)} * ${R}^2/r^2 + (${radial} - ${R}^2/r^2) * ${i} * ${j} / r^2`,
      ]),
  );
  const shift = axes.map((i) => [`t${i}`, `4/${R}^2 * ${i} / r`]);
  return fourMetric({ tt: `2/${R} - 1`, ...Object.fromEntries([...shift, ...spatial]) });
}

test.each([
  [
    'the shifted gauge wave',
    gaugeWave({ amplitude: 0.3, wavevector: [0.3, 0.2, -0.1], shifted: true }),
  ],
  ['the Gowdy wave', gowdy()],
  ['a black hole', harmonicBlackHole()],
])('the generalized harmonic system is solved by %s', (_, initialData) => {
  expect(largest(exactResiduals({ formulation, initialData }))).toBeLessThan(1e-9);
});
