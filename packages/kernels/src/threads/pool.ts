import { createRequire } from 'node:module';
import { MessageChannel, Worker, type MessagePort } from 'node:worker_threads';
import type { Dispatcher, JobRunner } from '../backend.js';
import { JobBoard } from './board.js';

/** What a worker needs to run jobs: the native runtime's path, or the WebAssembly memory. */
export type BackendHandle = { runtimePath: string } | { memory: WebAssembly.Memory };

export interface WorkerSetup {
  readonly handle: BackendHandle;
  readonly board: SharedArrayBuffer;
  readonly thread: number;
  readonly port: MessagePort;
}

/** Worker threads, started by the first batch that is worth sharing. */
export class ThreadPool implements Dispatcher {
  private readonly board = new JobBoard();
  private readonly channels: MessageChannel[];
  private workers?: Worker[];

  constructor(
    readonly threads: number,
    private readonly handle: BackendHandle,
    private readonly runJob: JobRunner,
    private readonly notify: (message: string) => void,
  ) {
    this.channels = Array.from({ length: threads - 1 }, () => new MessageChannel());
  }

  broadcast(message: unknown): void {
    for (const { port1 } of this.channels) port1.postMessage(message);
  }

  dispatch(batch: number, count: number): boolean {
    this.workers ??= this.channels.map(({ port2 }, at) => this.start(at + 1, port2));
    return this.board.dispatch(batch, count, this.runJob);
  }

  async close(): Promise<void> {
    await Promise.all((this.workers ?? []).map((worker) => worker.terminate()));
    for (const { port1 } of this.channels) port1.close();
  }

  private start(thread: number, port: MessagePort): Worker {
    const script = createRequire(import.meta.url).resolve('@lapse/kernels/worker');
    const workerData: WorkerSetup = { handle: this.handle, board: this.board.buffer, thread, port };
    const worker = new Worker(script, { workerData, transferList: [port], execArgv: [] });
    worker.on('error', ({ message }) => this.notify(`A worker thread stopped: ${message}`));
    worker.unref();
    return worker;
  }
}
