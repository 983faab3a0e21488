/** The program of a worker thread. */
import { receiveMessageOnPort, workerData } from 'node:worker_threads';
import { loadRuntime } from './native/runtime.js';
import { JobBoard } from './threads/board.js';
import type { WorkerSetup } from './threads/pool.js';
import { wasmRunner, type LoadedModule } from './wasm/runner.js';

const { handle, board, thread, port } = workerData as WorkerSetup;
const modules: LoadedModule[] = [];

function moduleFor(code: number): LoadedModule {
  while (modules.length < code) modules.push(receiveMessageOnPort(port)?.message as LoadedModule);
  return modules[code - 1];
}

new JobBoard(board).serve(
  'memory' in handle
    ? wasmRunner(handle.memory, thread, moduleFor)
    : loadRuntime(handle.runtimePath).runJob,
);
