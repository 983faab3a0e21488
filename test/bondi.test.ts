import { bondi } from '@lapse/analysis';
import { component, equations } from '@lapse/core';
import { vertex } from '@lapse/spectral';
import { expect, test } from 'vitest';
import { resultsOf } from './support.js';

// The mean of 3 y² over a cut is 1, so the mass is 2 − t + sin 2t / 2, plus whatever `leak` adds.
const radiating = (leak) => ({
  grid: vertex({ lower: 0, upper: 1, points: 10, l_max: 2 }),
  formulation: component({
    kind: 'formulation',
    name: 'radiating',
    description: 'A mass that is lost at a known rate',
    create: () => ({
      equations: equations({ leak })`
        fields lost
        dt(lost) = bondiFlux - leak
        export bondiNews = sin(t)
        export bondiFlux = 6 x y**2 bondiNews**2
        export bondiMass = 2 - lost
        export outerEdge = 1
      `,
    }),
  })(),
  time: { until: 2, step: 0.02 },
  analysis: { bondi: bondi({ cut: 'cosine' }) },
});

test('the radiated energy is the integral of the mean flux, and balances the mass', async () => {
  const results = await resultsOf(radiating(0));
  const radiated = 2 - Math.sin(4) / 2;
  expect(results.bondi_mass_initial).toBeCloseTo(2, 12);
  expect(results.radiated_energy).toBeCloseTo(radiated, 5);
  expect(results.bondi_mass).toBeCloseTo(2 - radiated, 6);
  expect(results.bondi_news).toBeCloseTo(Math.sin(2), 12);
  expect(results.bondi_balance).toBeLessThan(1e-5);
  expect(results.bondi_mass_rise).toBe(0);
});

test('a mass that rises, or leaves the balance, is reported', async () => {
  const results = await resultsOf(radiating(1));
  expect(results.bondi_mass_rise).toBeCloseTo(0.5, 3);
  expect(results.bondi_balance).toBeCloseTo(2 / results.radiated_energy, 5);
});
