import { constraints } from '@lapse/analysis';
import { sommerfeld } from '@lapse/boundaries';
import { runFile } from '@lapse/cli';
import { solve } from '@lapse/core';
import { adm } from '@lapse/formulations';
import { geodesic, zeroShift } from '@lapse/gauges';
import { cartesian } from '@lapse/grids';
import { brill, punctures, quasiCircular } from '@lapse/initial-data';
import { describe, expect, test } from 'vitest';
import { oneThread, resultsOf } from './support.js';

const solved = (initialData) => resultsOf({ task: solve(), initialData });

describe('punctures', () => {
  test('QC-0 has the masses that TwoPunctures gives', async () => {
    const { results } = await runFile('two-punctures', {}, oneThread);
    expect(results.adm_mass).toBeCloseTo(1.00788, 5);
    expect(results.puncture_masses[1]).toBeCloseTo(0.516817, 5);
  });

  test('a quasi-circular binary gets its momenta and bare masses', async () => {
    const results = await solved(quasiCircular({ separation: 7, accuracy: 1e-4 }));
    expect(results.momenta[0][1]).toBeCloseTo(0.124716, 6);
    expect(results.bare_masses[0]).toBeCloseTo(0.479817, 4);
    expect(results.adm_mass).toBeCloseTo(0.986774, 4);
  });

  test('a spinning hole of a given horizon mass has the known bare and ADM masses', async () => {
    const holes = [{ mass: 0.641642 ** -0.5, spin: [0.6, 0, 0.8], position: [1, 2, 3] }];
    const results = await solved(punctures({ holes, masses: 'horizon', accuracy: 1e-5 }));
    expect(results.bare_masses[0]).toBeCloseTo(1, 4);
    expect(results.adm_mass).toBeCloseTo(1.250423, 4);
  });

  test('a binary with no symmetry satisfies the constraints on a grid', async () => {
    const holes = [
      { mass: 0.6, position: [1, 0.2, -0.3], momentum: [0.1, 0.2, 0.05], spin: [0.1, -0.05, 0.1] },
      { mass: 0.5, position: [-0.8, -0.4, 0.3], momentum: [-0.1, -0.2, 0], spin: [0, 0.1, 0] },
    ];
    const results = await resultsOf(
      {
        task: solve(),
        grid: cartesian({ lower: [0, 0.9, 0.2], upper: [0.4, 1.3, 0.6], points: 12 }),
        formulation: adm(),
        gauge: { lapse: geodesic(), shift: zeroShift() },
        boundary: sommerfeld(),
        initialData: punctures({ holes, accuracy: 1e-5 }),
        analysis: { constraints: constraints() },
      },
      { backend: 'wasm' },
    );
    // Without the solve, the Hamiltonian constraint would be K_ij K^ij, about 1e-2 here.
    expect(results.hamiltonian_max).toBeLessThan(2e-5);
    expect(results.momentum_max).toBeLessThan(1e-5);
  });

  test.each([
    [punctures({ holes: [{ mass: 1 }, { mass: 1 }] }), /same place/],
    [punctures({ holes: [{ mass: 1, spin: [0, 0, 0.95] }], masses: 'puncture' }), /exceeds 0.928/],
    [quasiCircular({ separation: 2 }), /at least 3 total masses/],
  ])('impossible data are refused: %#', async (data, message) => {
    await expect(solved(data)).rejects.toThrow(message);
  });
});

describe('Brill waves', () => {
  test.each([
    [1, 0.03393],
    [5, 0.699121],
    [10, 2.9132],
  ])('amplitude %d has the mass %d', async (amplitude, mass) => {
    const results = await solved(brill({ amplitude, accuracy: 1e-6 }));
    expect(results.adm_mass / mass).toBeCloseTo(1, 4);
  });

  test('amplitude 12 has a horizon of the known area', async () => {
    const settings = { 'params.amplitude': 12, 'grid.spacing': 0.125 };
    const { results } = await runFile('brill-data', settings, { ...oneThread, backend: 'wasm' });
    expect(results.horizon_area / 1090.6).toBeCloseTo(1, 3);
  });

  test('a wave too strong to be asymptotically flat is refused', async () => {
    await expect(solved(brill({ amplitude: 25, accuracy: 1e-5 }))).rejects.toThrow(/changes sign/);
  });
});
