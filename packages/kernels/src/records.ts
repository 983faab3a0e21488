/** Writes calls into memory, where any thread can run them with no help from JavaScript objects. */
import { BYTES, RECORD, WORDS_PER_ARRAY } from './addressing.js';
import type { ArrayView, Call, Job } from './engine.js';
import type { CompiledRoutine } from './routine.js';
import type { Element, Schedule } from './schedule.js';
import { tableView } from './tables.js';

const accessesBySchedule = new WeakMap<Schedule, number[][][]>();

/** For each array, the least and the greatest index along each of its four dimensions. */
function accessesOf(schedule: Schedule): number[][][] {
  let ranges = accessesBySchedule.get(schedule);
  if (!ranges) {
    const elements: Element[] = schedule.passes.flatMap(({ instructions, stores }) => [
      ...instructions.flatMap((step) => (step.op === 'load' ? [step.element] : [])),
      ...stores.map(({ element }) => element),
    ]);
    ranges = schedule.arrays.map((array) =>
      [0, 1, 2, 3].map((dimension) => {
        const used = elements.filter(({ name }) => name === array);
        const indices = used.map(({ index }) => index[dimension]);
        return [Math.min(...indices), Math.max(...indices)];
      }),
    );
    accessesBySchedule.set(schedule, ranges);
  }
  return ranges;
}

/** Native code has no bounds checks, so each call is checked once, here. */
function faultIn(view: ArrayView | undefined, array: number, call: Call): string | undefined {
  if (!view) return 'is not given';
  const { schedule } = call.routine as CompiledRoutine;
  if (schedule.passes.some(({ access }) => access?.table === schedule.arrays[array])) {
    const isTable =
      view.start === 0 && view.strides.join() === tableView(view.storage).strides.join();
    return isTable ? undefined : 'must be a table';
  }
  const { strided, strides } = schedule.kernel;
  if (!strided && view.strides[1] !== 1) return 'must be contiguous along x';
  if (strides?.[schedule.arrays[array]]?.some((stride, at) => stride !== view.strides[at])) {
    return 'has other strides than it was compiled for';
  }
  let [first, last] = [view.start, view.start];
  accessesOf(schedule)[array].forEach(([least, greatest], dimension) => {
    const ends = [least, greatest + (dimension > 0 ? call.size[dimension - 1] - 1 : 0)];
    const [a, b] = ends.map((end) => end * view.strides[dimension]);
    first += Math.min(a, b);
    last += Math.max(a, b);
  });
  return first < 0 || last >= view.storage.values.length ? 'is too small' : undefined;
}

function recordOf(call: Call): number[] {
  const { schedule, code, table } = call.routine as CompiledRoutine;
  const length = RECORD.arrays + WORDS_PER_ARRAY * schedule.arrays.length;
  const record = [code, length, table.address, ...call.size, ...(call.origin ?? [0, 0, 0])];
  schedule.arrays.forEach((name, array) => {
    const view = call.arrays[name];
    const fault = faultIn(view, array, call);
    if (fault) throw new RangeError(`kernel ${schedule.kernel.name}: array "${name}" ${fault}`);
    record.push(view.storage.address + view.start * BYTES);
    record.push(...view.strides.map((stride) => stride * BYTES));
  });
  return record;
}

/** A batch starts with the position of each job. A job is its records, ended by a zero. */
export function encodeJobs(jobs: readonly Job[]): number[] {
  const words = jobs.map(() => 0);
  jobs.forEach((job, at) => {
    words[at] = words.length;
    for (const call of job) if (call.size.every((n) => n > 0)) words.push(...recordOf(call));
    words.push(0);
  });
  return words;
}
