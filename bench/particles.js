// The cost of particles: gather, push and deposit in the constrained solver, on 150 × 150 points with
// Heun's method. Run it after `npm run build`, as `node bench/particles.js [threads] [backend] [counts…]`.
// The word `stretched` among those stretches the grid.
import { sommerfeld } from '@lapse/boundaries';
import { withSetup } from '@lapse/cli';
import { Evolution, heun } from '@lapse/core';
import { constrained211 } from '@lapse/formulations';
import { axisymmetric } from '@lapse/grids';
import { collisionless, vlasov } from '@lapse/matter';
import { particlesOn } from '@lapse/particles';

const words = process.argv.slice(2);
const stretch = words.includes('stretched') ? 2 : undefined;
const [threads = 1, backend = 'auto', ...given] = words.filter((word) => word !== 'stretched');
const counts = given.length > 0 ? given.map(Number) : [1.5e5, 4e5, 4e6];
/** As many as lie between two sortings, so that one counts. */
const STEPS = 32;

const cpuSeconds = () => {
  const { user, system } = process.cpuUsage();
  return (user + system) / 1e6;
};

for (const particles of counts) {
  const problem = {
    grid: axisymmetric({
      radius: 40,
      points: 150,
      stretch,
      equatorial: true,
      order: 2,
      dissipation: 0.8,
    }),
    formulation: constrained211(),
    matter: [vlasov({ family: 'R4', amplitude: 0.07, particles })],
    initialData: collisionless({ curvature: 'planar' }),
    boundary: sommerfeld(),
    integrator: heun(),
    time: { until: 2000, courant: 0.5 },
  };
  await withSetup(problem, { threads: Number(threads), backend }, async (setup) => {
    const { engine } = setup;
    const allocate = engine.allocate.bind(engine);
    let [held, peak] = [0, 0];
    engine.allocate = (length) => {
      const storage = allocate(length);
      peak = Math.max(peak, (held += 8 * length));
      return { ...storage, free: () => ((held -= 8 * length), storage.free()) };
    };
    const evolution = new Evolution(setup);
    await evolution.open();
    for (let n = 0; n < 3; n++) evolution.advance();

    const [swarm] = particlesOn(evolution.domain);
    let own = 0;
    for (const name of ['beforeStage', 'afterStage']) {
      const work = swarm[name].bind(swarm);
      swarm[name] = (...when) => {
        own -= cpuSeconds();
        work(...when);
        own += cpuSeconds();
      };
    }
    const [cpu, wall, from] = [cpuSeconds(), performance.now(), evolution.time];
    for (let n = 0; n < STEPS; n++) evolution.advance();
    const minutesTo2000 = (seconds) => ((seconds * 2000) / (evolution.time - from) / 60).toFixed(1);
    console.log(
      [
        `${particles} particles`,
        `${((2 * STEPS * particles) / own / 1e6).toFixed(1)} million particle-stages per CPU second`,
        `${(peak / particles).toFixed(0)} bytes each at the peak, with the grids`,
        `t = 2000 in ${minutesTo2000(cpuSeconds() - cpu)} minutes of CPU`,
        `${minutesTo2000((performance.now() - wall) / 1000)} by the clock`,
      ].join(', '),
    );
  });
}
