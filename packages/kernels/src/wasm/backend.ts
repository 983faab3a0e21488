import { BYTES } from '../addressing.js';
import type { Backend, JobRunner } from '../backend.js';
import type { Storage } from '../engine.js';
import type { Schedule } from '../schedule.js';
import { emitWasm, scratchBytes, WASM_LANES } from './emit-wasm.js';
import { Heap, HEAP_BYTES } from './heap.js';
import { wasmRunner, type LoadedModule } from './runner.js';

/** Kernels as WebAssembly, which needs no compiler. */
export class WasmBackend implements Backend {
  readonly name = 'wasm';
  readonly lanes = WASM_LANES;
  readonly capacity: number;
  readonly heap = new Heap();
  readonly runJob: JobRunner;
  /** Told of each new module, for passing it on to other threads. */
  onLoad: (loaded: LoadedModule) => void = () => {};
  private readonly modules: LoadedModule[] = [];

  constructor(
    private readonly threads: number,
    capacity = Infinity,
  ) {
    this.capacity = Math.min(capacity, HEAP_BYTES);
    this.runJob = wasmRunner(this.heap.memory, 0, (code) => this.modules[code - 1]);
  }

  allocate(length: number): Storage {
    return this.heap.allocate(length);
  }

  async prepare(): Promise<void> {}

  load(schedule: Schedule): number {
    const scratchAddress = (): number => this.allocate(scratchBytes(schedule) / BYTES).address;
    const loaded = {
      module: new WebAssembly.Module(emitWasm(schedule)),
      scratch: Array.from({ length: this.threads }, scratchAddress),
    };
    this.onLoad(loaded);
    return this.modules.push(loaded);
  }

  close(): void {
    this.modules.length = 0;
  }
}
