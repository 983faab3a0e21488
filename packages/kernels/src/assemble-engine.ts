import { serialDispatcher, type Backend, type Dispatcher } from './backend.js';
import type { Engine } from './engine.js';
import type { Kernel } from './kernel.js';
import { encodeJobs } from './records.js';
import { CompiledRoutine } from './routine.js';
import { schedule, type Schedule } from './schedule.js';

/** Below this many instructions, waking other threads costs more than it gains. */
const LEAST_SHARED_WORK = 200_000;

export function assembleEngine(backend: Backend, dispatcher: Dispatcher): Engine {
  const alone = serialDispatcher(backend.runJob);
  const compiled = new WeakMap<Kernel, { schedule: Schedule; code?: number }>();
  const entryFor = (kernel: Kernel): { schedule: Schedule; code?: number } => {
    const known = compiled.get(kernel) ?? { schedule: schedule(kernel) };
    compiled.set(kernel, known);
    return known;
  };
  return {
    backend: backend.name,
    threads: dispatcher.threads,
    capacity: backend.capacity,
    allocate: (length) => backend.allocate(length),

    async prepare(kernels) {
      const waiting = [...kernels];
      const compileInTurn = async (): Promise<void> => {
        for (let next = waiting.shift(); next; next = waiting.shift()) {
          await backend.prepare(entryFor(next).schedule);
        }
      };
      await Promise.all(Array.from({ length: dispatcher.threads }, compileInTurn));
    },

    routine(kernel, scalars = {}) {
      const known = entryFor(kernel);
      known.code ??= backend.load(known.schedule);
      const routine = new CompiledRoutine(known.schedule, known.code, backend);
      routine.set(scalars);
      return routine;
    },

    batch(jobs) {
      const words = encodeJobs(jobs);
      const storage = backend.allocate(words.length);
      storage.values.set(words);
      let work = 0;
      for (const { routine, size } of jobs.flat()) {
        for (const { instructions } of (routine as CompiledRoutine).schedule.passes) {
          work += instructions.length * size[0] * size[1] * size[2];
        }
      }
      const runner = jobs.length > 1 && work > LEAST_SHARED_WORK ? dispatcher : alone;
      return { run: () => runner.dispatch(storage.address, jobs.length), free: storage.free };
    },

    async close() {
      await dispatcher.close();
      backend.close();
    },
  };
}
