import { implementations } from '@lapse/tensor';
import { BYTES, RECORD } from '../addressing.js';
import type { JobRunner } from '../backend.js';

/** A compiled kernel, and the address of each thread's scratch for it. */
export interface LoadedModule {
  readonly module: WebAssembly.Module;
  readonly scratch: readonly number[];
}

/** One thread's way of running jobs. `moduleFor` gives the module with a code, counted from 1. */
export function wasmRunner(
  memory: WebAssembly.Memory,
  thread: number,
  moduleFor: (code: number) => LoadedModule,
): JobRunner {
  const kernels: ((call: number) => number)[] = [];
  const instantiate = (code: number): ((call: number) => number) => {
    const { module, scratch } = moduleFor(code);
    const { exports } = new WebAssembly.Instance(module, {
      env: { memory },
      math: implementations,
    });
    const kernel = exports.kernel as (call: number, scratch: number) => number;
    return (call) => kernel(call, scratch[thread]);
  };
  let words = new Float64Array(memory.buffer);
  const read = (index: number): number => {
    if (index >= words.length) {
      // Growing by nothing shows this thread what another thread has added.
      memory.grow(0);
      words = new Float64Array(memory.buffer);
    }
    return words[index];
  };
  return (batch, job) => {
    const start = batch / BYTES;
    let failed = 0;
    for (
      let call = start + read(start + job);
      read(call) !== 0;
      call += read(call + RECORD.length)
    ) {
      const code = read(call + RECORD.code);
      failed |= (kernels[code] ??= instantiate(code))(call * BYTES);
    }
    return failed === 0;
  };
}
