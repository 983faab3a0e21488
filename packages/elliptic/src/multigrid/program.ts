/** Sequences of kernel calls that are prepared once, and run with no JavaScript between them. */
import { triple, type Block } from '@lapse/grids/internal';
import type { ArrayView, Call, Engine, Job, Storage, Triple } from '@lapse/kernels';

/** Calls that may run at the same time. */
export type Phase = readonly Call[];

/** Returns false if a watched pass wrote a value that is not finite. */
export type Program = () => boolean;

/** A simple kernel on fewer points is over before another thread has fetched them. */
const POINTS_PER_JOB = 32_768;

export const volumeOf = (size: readonly number[]): number => size[0] * size[1] * size[2];

/** The view that starts at another point, and perhaps at a later component. */
export const moved = (view: ArrayView, by: readonly number[], component = 0): ArrayView => ({
  ...view,
  start: [component, ...by].reduce((at, n, d) => at + n * view.strides[d], view.start),
});

export const viewOf = (block: Block, storage: Storage, component = 0): ArrayView =>
  moved(block.view(storage, [0, 0, 0]), [0, 0, 0], component);

/** Cuts a call into slabs. How it is cut does not depend on the number of threads. */
export function slabsOf(call: Call, pointsPerJob = POINTS_PER_JOB): Call[] {
  const { size, origin = [0, 0, 0] } = call;
  const axis = size[2] > 1 ? 2 : 1;
  const count = Math.min(size[axis], Math.ceil(volumeOf(size) / pointsPerJob));
  const edge = (n: number): number => Math.round((n * size[axis]) / count);
  return Array.from({ length: count }, (_, n) => {
    const by: Triple = triple((a) => (a === axis ? edge(n) : 0));
    const arrays = Object.entries(call.arrays).map(([name, view]) => [name, moved(view, by)]);
    return {
      routine: call.routine,
      size: triple((a) => (a === axis ? edge(n + 1) - edge(n) : size[a])),
      origin: triple((a) => origin[a] + by[a]),
      arrays: Object.fromEntries(arrays),
    };
  });
}

/** Large phases are shared among threads, and the small ones between them make one job. */
export function program(engine: Engine, phases: readonly Phase[], pointsPerJob?: number): Program {
  const batches: Job[][] = [];
  let serial: Call[] | undefined;
  for (const phase of phases) {
    const slabs = phase.flatMap((call) => slabsOf(call, pointsPerJob));
    if (engine.threads > 1 && slabs.length > phase.length) {
      batches.push(slabs.map((call) => [call]));
      serial = undefined;
      continue;
    }
    if (!serial) batches.push([(serial = [])]);
    serial.push(...phase);
  }
  const prepared = batches.map((jobs) => engine.batch(jobs));
  return () => prepared.every((batch) => batch.run());
}
