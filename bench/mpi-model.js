// A model of weak scaling out to 1,000 processes, from measured compute times and message sizes.
//
//   node bench/mpi-model.js [uniform|refined] [LATENCY_SECONDS] [BYTES_PER_SECOND]
//
// It needs no MPI. One process plays one rank of many: it plans, computes, packs and unpacks as that
// rank would, but nothing is delivered. The network is assumed. Times are CPU time on one thread.
import { periodic, sommerfeld } from '@lapse/boundaries';
import { withSetup } from '@lapse/cli';
import { Evolution } from '@lapse/core';
import { z4c } from '@lapse/formulations';
import { gammaDriver, onePlusLog } from '@lapse/gauges';
import { cartesian } from '@lapse/grids';

const [kind = 'uniform', ...given] = process.argv.slice(2);
const [LATENCY = 5e-6, BANDWIDTH = 1e9] = given.map(Number);
const SIZES = [1, 8, 64, 1000];
/** Besides those of the grid, the time loop gathers twice in a step. */
const GATHERINGS = 2;

/** Each process has about 64³ points of a uniform grid, or 40³ on each of three levels. */
const grids = {
  uniform: (scale) => ({ grid: cartesian({ upper: 8, points: 64 * scale }), boundary: periodic() }),
  refined: (scale) => ({
    grid: cartesian({
      upper: 8,
      points: 40 * scale,
      refinement: { boxes: [{ levels: 2, radius: 2 }] },
    }),
    boundary: sommerfeld(),
  }),
};

function seconds() {
  const { user, system } = process.cpuUsage();
  return (user + system) / 1e6;
}

const bytesOf = (parcels) => parcels.reduce((total, { values }) => total + values.byteLength, 0);

function standIn(rank, size, tally) {
  return {
    rank,
    size,
    gather(own) {
      tally.waiting += LATENCY * Math.log2(size);
      // Ghosts that never arrive spoil the values, which changes no time.
      return own?.details ? [] : [own];
    },
    post(outgoing, incoming) {
      const bytes = Math.max(bytesOf(outgoing), bytesOf(incoming));
      const messages = Math.max(outgoing.length, incoming.length);
      tally.bytes += bytes;
      tally.messages += messages;
      // Transfers take turns on the rank's share of the network.
      const now = () => seconds() + tally.waiting;
      const arrival = Math.max(now(), tally.busyUntil) + messages * LATENCY + bytes / BANDWIDTH;
      tally.busyUntil = arrival;
      return { poll() {}, wait: () => void (tally.waiting += Math.max(0, arrival - now())) };
    },
  };
}

function measure(rank, size) {
  const tally = {};
  const reset = () => Object.assign(tally, { bytes: 0, messages: 0, waiting: 0, busyUntil: 0 });
  const problem = {
    ...grids[kind](Math.round(Math.cbrt(size))),
    formulation: z4c(),
    gauge: { lapse: onePlusLog(), shift: gammaDriver() },
    time: { until: 1 },
  };
  reset();
  const team = size > 1 ? standIn(rank, size, tally) : undefined;
  return withSetup(problem, { threads: 1, team }, async (setup) => {
    const evolution = new Evolution(setup);
    // No first process is there to lead.
    evolution.domain.lead = (work) => work();
    await evolution.open();
    const steps = [0, 1, 2, 3].map(() => {
      reset();
      const began = seconds();
      const updates = evolution.domain.step(0, 1e-4);
      const waiting = tally.waiting + GATHERINGS * LATENCY * Math.log2(size);
      return { ...tally, updates, waiting, computing: seconds() - began };
    });
    // The first two steps plan the work.
    const [best] = steps.slice(2).sort((a, b) => a.computing - b.computing);
    return { ...best, step: best.computing + best.waiting, memory: evolution.domain.bytes };
  });
}

const rows = [];
let alone;
for (const size of SIZES) {
  // A rank in a corner has the most boundary, and one near the middle lies beneath the boxes.
  const ranks = kind === 'refined' && size > 8 ? [0, Math.floor(size / 4) - 1] : [0];
  const found = [];
  for (const rank of ranks) found.push(await measure(rank, size));
  const [slowest] = found.sort((a, b) => b.step - a.step);
  const rate = slowest.updates / size / slowest.step;
  alone ??= rate;
  const brief = (value) => Number(value.toPrecision(3));
  rows.push({
    ranks: size,
    'MiB held': Math.round(slowest.memory / 2 ** 20),
    'messages a step': slowest.messages,
    'MB a step': brief(slowest.bytes / 1e6),
    'computing, s': brief(slowest.computing),
    'waiting, s': brief(slowest.waiting),
    efficiency: brief(rate / alone),
  });
}
console.table(rows);
