// The momentum constraint, which the constrained solver does not impose, for the rotating torus R7 at
// four resolutions (Ames et al. 2021, section 3.4). Run it after `npm run build`, as
// `node bench/vlasov-residuals.js [threads] [until]`.
import { constraints, drift, reduce } from '@lapse/analysis';
import { sommerfeld } from '@lapse/boundaries';
import { run } from '@lapse/cli';
import { sspRk3 } from '@lapse/core';
import { constrained211 } from '@lapse/formulations';
import { axisymmetric } from '@lapse/grids';
import { collisionless, vlasov } from '@lapse/matter';

const [threads = 1, until = 30] = process.argv.slice(2).map(Number);
const [radius, outer_radius] = [24, 20];

let last;
for (const [points, momenta] of [
  [51, 8],
  [72, 10],
  [102, 12],
  [144, 14],
]) {
  const { results } = await run(
    {
      grid: axisymmetric({ radius, points, equatorial: true, order: 2, dissipation: 0.4 }),
      formulation: constrained211(),
      matter: [vlasov({ family: 'R7', amplitude: 1.6e9, lattice: { momenta } })],
      initialData: collisionless({ curvature: 'planar' }),
      boundary: sommerfeld(),
      integrator: sspRk3(),
      time: { until, courant: 0.75 },
      analysis: {
        constraints: constraints({ outer_radius }),
        source: reduce({ of: '8 pi sqrt(delta^ij S_i S_j)', operation: 'rms', outer_radius }),
        mass: reduce({ of: 'massDensity', operation: 'integral', every: 1 }),
        change: drift({ of: 'mass' }),
      },
    },
    { threads },
  );
  const residual = results.momentum_l2 / results.source;
  const order = last && Math.log(last.residual / residual) / Math.log(points / last.points);
  last = { points, residual };
  console.log(
    `${points}² points: residual ${residual.toPrecision(3)} of its source, order ${order?.toFixed(2) ?? '–'},`,
    `mass ${results.change_from.toFixed(4)}, which drifts by ${results.change.toExponential(1)}`,
  );
}
