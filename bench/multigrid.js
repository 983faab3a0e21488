// The cost of one elliptic solve from a zero guess, as the grid grows. Run it after `npm run build`.
import { sommerfeld } from '@lapse/boundaries';
import { withSetup } from '@lapse/cli';
import { component, equations, Evolution, formula, initialValues } from '@lapse/core';
import { ellipticHook } from '@lapse/elliptic';
import { axisymmetric, cartesian } from '@lapse/grids';

let cycles;
const poisson = component({
  kind: 'formulation',
  name: 'poisson',
  description: "Poisson's equation for a Gaussian source",
  create: () => ({
    equations: equations`
      fields u
      dt(u) = 0
    `,
    hook: ellipticHook({
      unknowns: ['u'],
      equations: equations({ source: formula('exp(-r^2)') })`
        solve(u) = delta^ij d_ij(u) + source
        outer(u) = normal^i d_i(r u)
      `,
      onSolve: (cost) => (cycles = cost.cycles),
    }),
  }),
});

const mirrors = ['x', 'y', 'z'];
const grids = [
  ...[128, 256, 512].map((points) => axisymmetric({ radius: 8, points, equatorial: true })),
  ...[24, 48, 96].map((points) => cartesian({ upper: 8, points, mirrors })),
  ...[24, 48, 96].map((points) => cartesian({ upper: 80, stretch: 2, points, mirrors })),
];

for (const grid of grids) {
  const problem = { grid, formulation: poisson(), boundary: sommerfeld(), time: { until: 0 } };
  await withSetup(problem, { threads: 1 }, async (setup) => {
    await new Evolution(setup).open();
    const { domain, system, initialData } = setup;
    const repeats = Math.ceil(2e5 / domain.points);
    const before = process.cpuUsage();
    for (let n = 0; n < repeats; n++) domain.initialise(initialValues(system, initialData), 0);
    const cost = process.cpuUsage(before).user / repeats / domain.points;
    const kind = grid.options.stretch ? ', stretched' : '';
    console.log(`${domain.description}${kind}: ${cycles} cycles, ${cost.toFixed(2)} µs per point`);
  });
}
