// The CPU time of stepping a spherical black hole of 140 points to t = 10 M, start-up aside.
//
//   node bench/spherical.js
import { sommerfeld } from '@lapse/boundaries';
import { withSetup } from '@lapse/cli';
import { Evolution } from '@lapse/core';
import { bssn, z4c } from '@lapse/formulations';
import { gammaDriver, onePlusLog } from '@lapse/gauges';
import { spherical } from '@lapse/grids';
import { brillLindquist } from '@lapse/initial-data';

for (const formulation of [bssn, z4c]) {
  const problem = {
    grid: spherical({ radius: 96, stretch: 1, points: 140, dissipation: 0.5 }),
    formulation: formulation(),
    gauge: { lapse: onePlusLog(), shift: gammaDriver() },
    initialData: brillLindquist(),
    boundary: sommerfeld(),
    time: { until: 10 },
  };
  await withSetup(problem, { threads: 1 }, async (setup) => {
    const evolution = new Evolution(setup);
    await evolution.open();
    const before = process.cpuUsage();
    while (!evolution.isOver) evolution.advance();
    const { user, system } = process.cpuUsage(before);
    const seconds = ((user + system) / 1e6).toFixed(3);
    console.log(`${formulation.name}: ${evolution.steps} steps in ${seconds} s`);
  });
}
