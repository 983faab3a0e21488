// The CPU time of a step in double-double over that in double. Usage: node bench/double-double.js [wasm]
import { withSetup } from '@lapse/cli';
import { Evolution } from '@lapse/core';
import { teukolsky, wavePacket } from '@lapse/perturbations';
import { chebyshev, vertex } from '@lapse/spectral';

const backend = process.argv[2] ?? 'native';

function microsecondsPerStep(grid) {
  const problem = {
    grid,
    formulation: teukolsky({ s: -2, a: 0.5 }),
    initialData: wavePacket({ profile: '(2.5 * (1 - x))^12', l: 2 }),
    time: { until: 1000 },
  };
  return withSetup(problem, { backend, threads: 1 }, async (setup) => {
    const evolution = new Evolution(setup);
    await evolution.open();
    const batch = () => {
      const before = process.cpuUsage();
      for (let count = 0; count < 40; count++) evolution.advance();
      return process.cpuUsage(before).user / 40;
    };
    return Array.from({ length: 5 }, batch).sort((a, b) => a - b)[2];
  });
}

for (const [grid, points] of [
  [chebyshev, 96],
  [vertex, 1024],
]) {
  const times = [];
  for (const precision of ['double', 'double-double'])
    times.push(await microsecondsPerStep(grid({ points, m: 2, l_max: 4, precision })));
  const [plain, wide] = times.map(Math.round);
  console.log(
    `${grid.name} ${points}: ${plain} µs and ${wide} µs, ratio ${(wide / plain).toFixed(1)}`,
  );
}
