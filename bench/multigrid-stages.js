// The cost of solves in the stages of an evolution, on 150 × 150 points at second order. A source
// drifts through the grid. Run it after `npm run build`.
import { sommerfeld } from '@lapse/boundaries';
import { withSetup } from '@lapse/cli';
import { component, equations, Evolution, formula } from '@lapse/core';
import { ellipticHook } from '@lapse/elliptic';
import { axisymmetric } from '@lapse/grids';

const threads = Number(process.argv[2] ?? 1);
const source = formula('0.01 / (1 + ((x^2 + y^2 - (11 - 0.2 * t)^2)^2 / 400 + z^2) / 9)^3');
const problems = {
  'nonlinear, Dirichlet values from a field': equations({ source })`
    solve(u) = delta^ij d_ij(u) + source / (1 + u)
    outer(u) = u - edge
  `,
  'linear with a potential, Robin': equations({ source })`
    solve(u) = delta^ij d_ij(u) - source (1 + u)
    outer(u) = normal^i d_i(r u)
  `,
  'planar Poisson, Robin with power 2': equations({ source })`
    solve(u) = d_xx(u) + d_zz(u) - source
    outer(u) = normal^i d_i(r**2 u)
  `,
};

for (const [name, given] of Object.entries(problems)) {
  for (const tolerance of [1e-6, 1e-8]) {
    let [cycles, solves] = [0, 0];
    const formulation = component({
      kind: 'formulation',
      name: 'drift',
      description: name,
      create: () => ({
        equations: equations`
          fields u, edge
          dt(u) = 0
          dt(edge) = 0.0001 / r
        `,
        hook: ellipticHook({
          unknowns: ['u'],
          equations: given,
          tolerance,
          onSolve: (cost) => ([cycles, solves] = [cycles + cost.cycles, solves + 1]),
        }),
      }),
    });
    const problem = {
      grid: axisymmetric({ radius: 40, points: 150, equatorial: true, order: 2 }),
      formulation: formulation(),
      boundary: sommerfeld(),
      time: { until: 100, courant: 0.5 },
    };
    await withSetup(problem, { threads }, async (setup) => {
      const evolution = new Evolution(setup);
      await evolution.open();
      for (let n = 0; n < 20; n++) evolution.advance();
      [cycles, solves] = [0, 0];
      const before = process.cpuUsage();
      for (let n = 0; n < 50; n++) evolution.advance();
      const cost = process.cpuUsage(before).user / 1000 / solves;
      console.log(
        `${name}, to ${tolerance}: ${(cycles / solves).toFixed(1)} cycles, ${cost.toFixed(2)} ms a solve`,
      );
    });
  }
}
