import { neutronStars, perfectFluid, tovStar } from '@lapse/matter';
import { symbolicSetup } from '@lapse/testing';
import { expect, test } from 'vitest';

const dataOf = (initialData, fluid = { k: 100 }) =>
  symbolicSetup({ matter: [perfectFluid(fluid)], initialData }).initialData;

test('distant stars are two TOV stars on a post-Newtonian orbit', async () => {
  const densities = [1.28e-3, 8e-4];
  const alone = densities.map((central_density) => dataOf(tovStar({ central_density })).solve());
  const [baryon_mass_1, baryon_mass_2] = alone.map(({ results }) => results.baryon_mass);
  const [m1, m2] = alone.map(({ results }) => results.adm_mass);
  const separation = 60;
  const { results, sample } = await dataOf(
    neutronStars({ baryon_mass_1, baryon_mass_2, separation, points: 10 }),
  ).solve();

  // Post-Newtonian series in x = (M Ω)^(2/3). The coarsest grid errs by about half a percent.
  const [mass, nu] = [m1 + m2, (m1 * m2) / (m1 + m2) ** 2];
  const x = (mass * results.angular_velocity) ** (2 / 3);
  const second = (27 / 8 - (19 * nu) / 8 + nu ** 2 / 24) * x ** 2;
  const energy = ((-nu * mass * x) / 2) * (1 - (3 / 4 + nu / 12) * x - second);
  const momentum = ((nu * mass ** 2) / Math.sqrt(x)) * (1 + (3 / 2 + nu / 6) * x + second);
  const near = (value, known, error) => expect(Math.abs(value / known - 1)).toBeLessThan(error);
  near(x, (mass / separation) * (1 - (1 - nu / 3) * x), 5e-3);
  near(results.adm_angular_momentum, momentum, 0.01);
  near(results.binding_energy, energy, 0.02);
  near(results.centres[0], (separation * m2) / mass, 0.01);
  expect(Math.abs(results.virial_error)).toBeLessThan(2e-4);

  // The samples are ψ, αψ, βⁱ, A_ij, the density and vⁱ.
  results.centres.forEach((centre, n) => {
    const [psi, lapse, , shift, ...rest] = sample(centre, 0, 0);
    const [density, , velocity] = rest.slice(-4);
    near(density, densities[n], 2e-3);
    near((lapse / psi) * velocity - shift, results.angular_velocity * centre, 2e-3);
  });
  near(2e4 * (sample(0, 0, 1e4)[0] - 1), results.adm_mass, 2e-3);
});

test.each([
  [{ separation: 16 }, {}, /the stars overlap: their radii are 8\.1/],
  [{ separation: 22, baryon_mass_2: 1 }, {}, /star 2 overflows its Roche lobe/],
  [{ baryon_mass_2: 1.81 }, {}, /exceeds the maximum mass of this polytrope, 1\.798/],
  [{}, { gamma: 1.3 }, /no star is stable unless Γ is above 4\/3/],
  [{}, { atmosphere: 1e-5 }, /as dense as the atmosphere/],
])('%o with the fluid %o is refused', (options, fluid, reason) => {
  const stars = neutronStars({
    baryon_mass_1: 1.5,
    baryon_mass_2: 1.5,
    separation: 40,
    ...options,
  });
  expect(() => dataOf(stars, { k: 100, ...fluid })).toThrow(reason);
});
