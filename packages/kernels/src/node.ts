/** The engine under Node: native code where a C compiler works, and worker threads. */
import { availableParallelism, totalmem } from 'node:os';
import { assembleEngine } from './assemble-engine.js';
import { serialDispatcher } from './backend.js';
import type { Engine } from './engine.js';
import { NativeBackend } from './native/backend.js';
import { cacheDirectory } from './native/cache.js';
import { Compiler } from './native/compiler.js';
import { measurePeak } from './native/peak.js';
import { openLibrary } from './native/runtime.js';
import { ThreadPool } from './threads/pool.js';
import { WasmBackend } from './wasm/backend.js';

export interface EngineOptions {
  /** `auto`, the default, is native code if a C compiler works and WebAssembly otherwise. */
  readonly backend?: 'auto' | 'native' | 'wasm';
  /** By default, one for each core. */
  readonly threads?: number;
  /** Receives one-line notices, such as the reason for falling back to WebAssembly. */
  readonly notify?: (message: string) => void;
}

const findCompiler = (notify: (message: string) => void): Compiler =>
  new Compiler(process.env.LAPSE_CC || process.env.CC, cacheDirectory(notify));

const machineMemory = (): number => Math.min(totalmem(), process.constrainedMemory() || Infinity);

export function createEngine({
  backend = 'auto',
  threads = availableParallelism(),
  notify = console.error,
}: EngineOptions = {}): Engine {
  if (!Number.isInteger(threads) || threads < 1) {
    throw new RangeError(`threads must be a whole number from 1, not ${threads}`);
  }
  if (backend !== 'wasm') {
    try {
      const native = new NativeBackend(findCompiler(notify), machineMemory());
      const { runtimePath, runJob } = native;
      const pool = threads > 1 && new ThreadPool(threads, { runtimePath }, runJob, notify);
      return assembleEngine(native, pool || serialDispatcher(runJob));
    } catch (error) {
      if (backend === 'native') throw error;
      notify(`Using WebAssembly, which is slower: ${(error as Error).message.split('\n')[0]}.`);
    }
  }
  const wasm = new WasmBackend(threads, machineMemory());
  const pool = new ThreadPool(threads, { memory: wasm.heap.memory }, wasm.runJob, notify);
  wasm.onLoad = (loaded) => pool.broadcast(loaded);
  return assembleEngine(wasm, threads > 1 ? pool : serialDispatcher(wasm.runJob));
}

/** One core's fused multiply-add rate, in operations per second; unknown without a C compiler. */
export function peakOperationsPerSecond(): number | undefined {
  try {
    const compiler = findCompiler(() => {});
    return measurePeak(compiler, new NativeBackend(compiler, 0).lanes);
  } catch {
    return undefined;
  }
}

/** Builds C with a given compiler, once, and loads it so that libraries loaded later see its symbols. */
export const loadSource = (source: string, compiler: string): ReturnType<typeof openLibrary> =>
  openLibrary(
    new Compiler(
      compiler,
      cacheDirectory(() => {}),
    ).build(source),
    true,
  );
