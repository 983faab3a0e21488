import { excision, periodic, sommerfeld } from '@lapse/boundaries';
import { runFile, withSetup } from '@lapse/cli';
import { prepare, solve } from '@lapse/core';
import { adm, z4c } from '@lapse/formulations';
import { gammaDriver, geodesic, onePlusLog, zeroShift } from '@lapse/gauges';
import { axisymmetric, cartesian, spherical } from '@lapse/grids';
import { admIntegrals, horizon, misnerSharp } from '@lapse/horizons';
import { brill, brillLindquist, flat, kerrSchild } from '@lapse/initial-data';
import { maxwell, reissnerNordstrom } from '@lapse/matter';
import { findRoot, integrateOde } from '@lapse/numerics';
import { waves } from '@lapse/waves';
import { describe, expect, test } from 'vitest';
import { oneThread, resultsOf } from './support.js';

const slice = (grid, initialData, analysis, rest = {}) =>
  resultsOf({
    task: solve(),
    grid,
    formulation: adm(),
    gauge: { lapse: geodesic(), shift: zeroShift() },
    boundary: sommerfeld(),
    initialData,
    analysis,
    ...rest,
  });

const expectClose = (found, wanted, tolerance) =>
  [wanted].flat().forEach((value, at) => {
    expect([found].flat()[at]).toBeTypeOf('number');
    expect(Math.abs([found].flat()[at] - value)).toBeLessThan(tolerance);
  });

/** The outer minimal surface around two holes of mass ½, shot from the axis to the equator. */
function areaByShooting(separation, heights) {
  const rate = (_, [rho, z, angle]) => {
    const offsets = [z - separation / 2, z + separation / 2];
    const psi = offsets.reduce((sum, dz) => sum + 0.25 / Math.hypot(rho, dz), 1);
    const [c, s] = [Math.cos(angle), Math.sin(angle)];
    const pull =
      offsets.reduce((sum, dz) => sum + (rho * s + dz * c) / Math.hypot(rho, dz) ** 3, 0) / psi;
    return [c, -s, rho > 1e-7 ? pull - s / rho : pull / 2, 4 * Math.PI * rho * psi ** 4];
  };
  const shoot = (height) =>
    integrateOde({
      rate,
      start: 0,
      end: 5,
      initial: [0, height, 0, 0],
      stopAt: (_, y) => y[1],
      tolerance: 1e-12,
    }).final;
  return shoot(findRoot((height) => shoot(height)[2] - Math.PI / 2, ...heights))[3];
}

describe('in spherical symmetry', () => {
  test('the error of the area does not depend on the mass', async () => {
    const errors = [];
    for (const mass of [1e-3, 1, 1e3]) {
      const grid = spherical({ radius: 4 * mass, points: 100 });
      const found = await slice(grid, brillLindquist({ holes: [{ mass }] }), { hole: horizon() });
      errors.push(found.hole_area / (16 * Math.PI * mass ** 2) - 1);
    }
    expectClose(errors[1], 0, 1e-3);
    expectClose(errors, [errors[1], errors[1], errors[1]], 1e-10);
  });

  test('flat space has no horizon, which is no error', async () => {
    const found = await slice(spherical({ radius: 4, points: 40 }), flat(), { hole: horizon() });
    expect([found.hole_area, found.hole_mass, found.hole_first_found]).toEqual([null, null, null]);
  });

  test('an excised hole has its horizon at 2M, and the same mass by every measure', async () => {
    const found = await slice(
      spherical({ inner_radius: 1.5, radius: 40, points: 400 }),
      kerrSchild(),
      {
        hole: horizon(),
        within: misnerSharp({ radius: 3 }),
        adm: admIntegrals({ radii: [15, 20, 25, 30, 35] }),
      },
      { faces: { inner: excision() } },
    );
    expectClose(found.hole_extent, [2, 2, 2], 1e-5);
    expectClose([found.hole_mass, found.within, found.adm_mass], [1, 1, 1], 1e-4);
  });

  test('a charged hole has its charge and its mass', async () => {
    const found = await slice(
      spherical({ radius: 2, points: 200 }),
      reissnerNordstrom({ charge: -0.6 }),
      { hole: horizon() },
      { matter: [maxwell()] },
    );
    expectClose(
      [found.hole_charge, found.hole_mass, found.hole_irreducible_mass],
      [-0.6, 1, 0.9],
      1e-6,
    );
  });

  test('the mass stays while the gauge evolves', async () => {
    const found = await resultsOf({
      grid: spherical({ radius: 20, stretch: 2, points: 200 }),
      formulation: z4c(),
      gauge: { lapse: onePlusLog(), shift: gammaDriver() },
      boundary: sommerfeld(),
      initialData: brillLindquist(),
      time: { until: 10 },
      analysis: { hole: horizon({ every: 1 }) },
    });
    expectClose(found.hole_mass, 1, 1e-4);
    expect(found.hole_extent[0]).toBeGreaterThan(0.7);
  });
});

describe('with an axis', () => {
  test('a Kerr hole has its area and its spin', async () => {
    const grid = axisymmetric({ radius: 4, points: 80 });
    const found = await slice(grid, kerrSchild({ spin: [0, 0, -0.8] }), { hole: horizon() });
    expectClose(found.hole_area, 8 * Math.PI * 1.6, 1e-4);
    expectClose([found.hole_mass, ...found.hole_angular_momentum], [1, 0, 0, -0.8], 1e-5);
    expectClose(found.hole_extent, [Math.hypot(1.6, 0.8), Math.hypot(1.6, 0.8), 1.6], 1e-4);
  });

  const areaAt = async (separation) =>
    (await runFile('common-horizon', { 'params.separation': separation }, oneThread)).results
      .horizon_area;

  test('two holes have a common horizon up to a separation of 0.766', async () => {
    expectClose(await areaAt(0.76), areaByShooting(0.76, [0.635, 0.66]), 1e-7);
    expect(await areaAt(0.766)).toBeGreaterThan(48);
    expect(await areaAt(0.767)).toBeNull();
  });

  test('a strong Brill wave has its outer horizon', async () => {
    const grid = axisymmetric({ radius: 4, points: 80, equatorial: true, rotating: false });
    const found = await slice(grid, brill({ amplitude: 12, accuracy: 1e-6 }), { outer: horizon() });
    expectClose(found.outer_area, 1090.6, 0.5);
    expectClose(found.outer_extent, [2.5, 2.5, 1.625], 0.005);
  });

  test('horizons and waves are followed through a merger, and resume bit for bit', async () => {
    const holes = [0.6, -0.6].map((z) => ({ mass: 0.5, position: [0, 0, z] }));
    const evolved = (until, resume) => {
      const problem = {
        grid: axisymmetric({
          radius: 8,
          stretch: 1,
          spacing: 1 / 16,
          equatorial: true,
          rotating: false,
        }),
        formulation: z4c(),
        gauge: { lapse: onePlusLog(), shift: gammaDriver() },
        boundary: sommerfeld(),
        initialData: brillLindquist({ holes }),
        time: { until, step: 1 / 32 },
        analysis: {
          upper: horizon({ centre: holes[0].position, radius: 0.45, l_max: 8, every: 1, to: 2 }),
          common: horizon({
            around: ['upper_centre', holes[1].position],
            radius: 2,
            l_max: 16,
            every: 1,
          }),
          waves: waves({ radii: [5], every: 0.5, l_max: 2 }),
        },
      };
      return withSetup(problem, { ...oneThread, resume }, async (setup) => {
        let saved;
        setup.events.on('end', (evolution) => (saved = evolution.save()));
        const { results } = await prepare(setup).run();
        return {
          results,
          saved: { ...saved, observers: JSON.parse(JSON.stringify(saved.observers)) },
        };
      });
    };
    const { results, saved } = await evolved(8);
    // Each hole starts with the mass m (1 + m/2d) of Brill and Lindquist, to first order.
    expectClose(results.upper_mass, 0.5 * (1 + 0.5 / 2.4), 0.005);
    expectClose(results.common_mass, 1, 0.01);
    expect(results.common_first_found).toBeGreaterThan(0);
    const resumed = await evolved(8, (await evolved(6)).saved);
    expect(resumed.results).toEqual(results);
    expect(resumed.saved.observers).toEqual(saved.observers);
  });
});

describe('in three dimensions', () => {
  test('a boosted hole that spins about a slanted axis has its mass and spin', async () => {
    const position = [0.21, -0.13, 0.1];
    const data = kerrSchild({ spin: [0.2, -0.4, 0.4], velocity: [0.3, 0, 0], position });
    const found = await slice(cartesian({ upper: 3, points: 40 }), data, {
      hole: horizon({ l_max: 8 }),
    });
    expectClose([found.hole_mass, found.hole_spin], [1, 0.6], 1e-3);
    expectClose(found.hole_angular_momentum, [0.2, -0.4, 0.4], 0.02);
  });

  test('mirrors change nothing', async () => {
    const data = kerrSchild({ spin: [0, 0, 0.6] });
    const analysis = { hole: horizon({ l_max: 6 }), adm: admIntegrals({ radii: [2.5] }) };
    const [whole, part] = [
      await slice(cartesian({ upper: 3, spacing: 0.2 }), data, analysis),
      await slice(
        cartesian({ upper: 3, spacing: 0.2, mirrors: ['z'], half_turn: true }),
        data,
        analysis,
      ),
    ];
    for (const name of ['hole_area', 'hole_angular_momentum', 'adm_mass', 'adm_angular_momentum'])
      expectClose(part[name], whole[name], 1e-7);
    expectClose(part.adm_angular_momentum, [0, 0, 0.6], 1e-3);
  });

  test.each([
    [{ radius: 9 }, 'does not fit'],
    [{ centre: [9, 0, 0] }, 'outside the grid'],
    [{ l_max: 40 }, 'at most 32'],
    [{ around: ['nothing'] }, 'measures a position "nothing"'],
  ])('refuses %j', (options, message) =>
    expect(
      slice(cartesian({ upper: 3, points: 8 }), flat(), { hole: horizon(options) }),
    ).rejects.toThrow(message),
  );

  test('asks for a radius on a periodic grid', () =>
    expect(
      slice(
        cartesian({ upper: 3, points: 8 }),
        flat(),
        { hole: horizon() },
        { boundary: periodic() },
      ),
    ).rejects.toThrow('needs a radius'));
});
