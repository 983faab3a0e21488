import type { ChildProcess } from 'node:child_process';
import { createRequire } from 'node:module';
import { InputError, located, type Attempt, type Variant, type Workers } from '@lapse/core';
import type { Briefing, Fault, Order, Report } from './messages.js';

const revive = ({ name, message, stack, paths }: Fault): Error =>
  name === 'InputError'
    ? located(new InputError(message, paths))
    : Object.assign(new Error(message), { name, stack });

/** Child processes, each started when it is first needed. */
export class WorkerPool implements Workers {
  private readonly all = new Set<ChildProcess>();
  private readonly idle: ChildProcess[] = [];

  constructor(
    readonly count: number,
    private readonly briefing: () => Briefing,
    private readonly notify: (message: string) => void,
    private readonly signal?: AbortSignal,
  ) {}

  async attempt(variant: Variant, progress: (fraction: number) => void): Promise<Attempt> {
    const { signal } = this;
    const child = this.idle.pop() ?? (await this.start());
    const stop = (): void => tell(child, { stop: String(signal?.reason) });
    if (signal?.aborted) stop();
    signal?.addEventListener('abort', stop);
    try {
      return await new Promise<Attempt>((resolve, reject) => {
        child.on('message', (report: Report) => {
          if ('progress' in report) progress(report.progress);
          else if ('notice' in report) this.notify(report.notice);
          else if ('fault' in report) reject(revive(report.fault));
          else resolve(report.attempt);
        });
        // It says nothing about the variant, so it is no outcome that a search should keep.
        const lost = (cause: unknown): void =>
          resolve({
            status: 'stopped',
            reason: signal?.aborted ? String(signal.reason) : `a worker process ended (${cause})`,
            results: {},
            figures: [],
          });
        child.on('exit', (code, name) => lost(name ?? `exit code ${code}`)).on('error', lost);
        if (child.connected) tell(child, { variant });
        else lost(child.signalCode ?? 'while idle');
      });
    } finally {
      signal?.removeEventListener('abort', stop);
      child.removeAllListeners('message').removeAllListeners('exit').removeAllListeners('error');
      if (child.connected) this.idle.push(child);
    }
  }

  close(): void {
    for (const child of this.all) child.kill('SIGKILL');
  }

  private async start(): Promise<ChildProcess> {
    const { fork } = await import('node:child_process');
    const script = createRequire(import.meta.url).resolve('@lapse/cli/worker');
    const child = fork(script, {
      execArgv: [],
      serialization: 'advanced',
      stdio: ['ignore', 'inherit', 'inherit', 'ipc'],
    });
    this.all.add(child);
    tell(child, this.briefing());
    return child;
  }
}

/** A process that cannot be reached is noticed by its exit. */
const tell = (child: ChildProcess, message: Briefing | Order): void =>
  void child.send(message, () => {});
