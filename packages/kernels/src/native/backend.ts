import { BYTES } from '../addressing.js';
import { CACHE_LINE, GUARD, type Backend, type JobRunner } from '../backend.js';
import type { Storage } from '../engine.js';
import type { Schedule } from '../schedule.js';
import type { Compiler } from './compiler.js';
import { emitC } from './emit-c.js';
import { loadRuntime, RUNTIME_SOURCE, type Runtime } from './runtime.js';

const HUGE_PAGE = 2 ** 21;

/** Kernels as C. Threads share the address space, so memory is plain and has no 4 GiB limit. */
export class NativeBackend implements Backend {
  readonly name = 'native';
  readonly lanes: number;
  readonly runJob: JobRunner;
  readonly runtimePath: string;
  private readonly runtime: Runtime;
  /** Call records hold bare addresses, which the garbage collector cannot see. */
  private readonly alive = new Set<ArrayBuffer>();

  constructor(
    private readonly compiler: Compiler,
    readonly capacity: number,
  ) {
    this.runtimePath = compiler.build(RUNTIME_SOURCE);
    this.runtime = loadRuntime(this.runtimePath);
    this.lanes = this.runtime.lanes;
    this.runJob = this.runtime.runJob;
  }

  allocate(length: number): Storage {
    const buffer = new ArrayBuffer((length + 2 * GUARD) * BYTES + CACHE_LINE);
    const start = this.runtime.addressOf(new Uint8Array(buffer, 0, 1));
    const address = Math.ceil(start / CACHE_LINE) * CACHE_LINE + GUARD * BYTES;
    if (buffer.byteLength > 2 * HUGE_PAGE) this.runtime.preferHugePages(start, buffer.byteLength);
    this.alive.add(buffer);
    const values = new Float64Array(buffer, address - start, length);
    return { values, address, free: () => void this.alive.delete(buffer) };
  }

  prepare(schedule: Schedule): Promise<void> {
    return this.compiler.buildInBackground(emitC(schedule, this.lanes));
  }

  load(schedule: Schedule): number {
    const path = this.compiler.build(emitC(schedule, this.lanes));
    const code = this.runtime.loadKernel(path);
    if (code === 0) throw new Error(`the compiled kernel ${path} cannot be loaded`);
    return code;
  }

  close(): void {
    this.alive.clear();
  }
}
