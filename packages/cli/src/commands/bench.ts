import { Evolution, type Problem, type Registry, type Setup } from '@lapse/core';
import { z4c } from '@lapse/formulations';
import { gammaDriver } from '@lapse/gauges';
import { cartesian } from '@lapse/grids';
import { type UniformDomain } from '@lapse/grids/internal';
import { gaugeWave } from '@lapse/initial-data';
import { peakOperationsPerSecond } from '@lapse/kernels/node';
import { Command } from 'commander';
import { loadPlugins } from '../plugins/load.js';
import { withSetup } from '../run.js';
import { summarise, toJson, type Summary } from '../summary.js';
import { formatSummary } from '../terminal/format.js';
import {
  backendFlag,
  jsonFlag,
  pluginFlag,
  threadsFlag,
  wholeNumber,
  type MachineFlags,
  type PluginFlags,
} from './flags.js';

interface BenchFlags extends MachineFlags, PluginFlags {
  readonly points: number;
  readonly integrator: string;
  readonly boundary: string;
  readonly lapse: string;
}

/** Warming up starts the threads, touches the memory and lets WebAssembly be optimised. */
const WARM_UP = { steps: 2, seconds: 0.5 };
const MEASURED = { steps: 4, seconds: 3 };

function benchmarkProblem(
  { points, integrator, boundary, lapse }: BenchFlags,
  registry: Registry,
): Problem {
  return {
    grid: cartesian({ upper: 8, points, order: 4, dissipation: 0.1 }),
    formulation: z4c(),
    gauge: { lapse: registry.find('lapse', lapse)(), shift: gammaDriver() },
    initialData: gaugeWave({
      amplitude: 0.01,
      wavevector: [1 / 16, 1 / 16, 1 / 16],
      shifted: true,
    }),
    boundary: registry.find('boundary', boundary)(),
    integrator: registry.find('integrator', integrator)(),
    // Small steps keep the data smooth however many of them are taken.
    time: { until: Number.MAX_VALUE, step: 1e-4 },
  };
}

function timeSteps(evolution: Evolution, least: typeof MEASURED): typeof MEASURED {
  const began = performance.now();
  let [steps, seconds] = [0, 0];
  while (steps < least.steps || seconds < least.seconds) {
    evolution.advance();
    [steps, seconds] = [steps + 1, (performance.now() - began) / 1000];
  }
  return { steps, seconds };
}

async function benchmark(setup: Setup): Promise<Summary> {
  const evolution = new Evolution(setup);
  await evolution.open();
  timeSteps(evolution, WARM_UP);
  const { steps, seconds } = timeSteps(evolution, MEASURED);
  const { points, operations } = setup.domain as UniformDomain;
  const { backend, threads } = setup.engine;
  const speed = (points * steps) / seconds;
  const perUpdate = operations / (points * evolution.steps);
  const peak = peakOperationsPerSecond();
  const results = {
    operations_per_update: perUpdate,
    gflops: (perUpdate * speed) / 1e9,
    fma_peak_gflops: peak ? (threads * peak) / 1e9 : null,
    share_of_fma_peak: peak ? (perUpdate * speed) / (threads * peak) : null,
  };
  const measured = { backend, threads, points, steps, updates_per_second: speed };
  return summarise({ status: 'completed', results, performance: measured }, { seconds });
}

export const benchCommand = (): Command =>
  new Command('bench')
    .description('time whole steps of Z4c with the moving-puncture gauge, at fourth order')
    .option('--points <count>', 'points along each axis', wholeNumber(), 64)
    .option('--integrator <name>', 'the time integrator', 'rk4')
    .option('--boundary <name>', 'the boundary condition', 'periodic')
    .option('--lapse <name>', 'the slicing condition', '1+log')
    .addOption(pluginFlag())
    .addOption(threadsFlag())
    .addOption(backendFlag())
    .addOption(jsonFlag())
    .action(async (flags: BenchFlags) => {
      const { threads, backend, json } = flags;
      const { registry } = await loadPlugins(flags.plugin);
      const summary = await withSetup(
        benchmarkProblem(flags, registry),
        { threads, backend },
        benchmark,
      );
      process.stdout.write(json ? toJson(summary) : `${formatSummary(summary)}\n`);
    });
