/** Ends a run in good order: on a signal, and in time for a wall-time limit. */
import type { Setup } from '@lapse/core';

const SIGNALS = ['SIGINT', 'SIGTERM'] as const;
/** Launchers such as npm pass a signal on, so one Ctrl-C may arrive twice within these milliseconds. */
const ECHO = 1000;
/** A cautious guess of the bytes of grid memory that a checkpoint deals with in a millisecond. */
const SAVING_RATE = 2e5;
const LONGEST_TIMER = 2 ** 31 - 1;

export class Stopper {
  private readonly controller = new AbortController();
  readonly signal = this.controller.signal;
  private signalledAt?: number;
  private isListening = false;
  private isClosed = false;
  private timer?: NodeJS.Timeout;

  constructor(private readonly notify: (message: string) => void) {}

  /**
   * A handler runs only when the task gives it a turn. Until a task shows that it does, signals keep
   * their default action, as Ctrl-C would otherwise do nothing during a long solve.
   */
  watchSignals({ events }: Setup, isResponsive: boolean): void {
    if (isResponsive) this.listen();
    events.once('start', this.listen).once('progress', () => setImmediate(this.listen));
  }

  /** `seconds` count from the start of the process. */
  watchClock({ events }: Setup, seconds: number): void {
    const limit = 1000 * seconds;
    const deadline = limit - Math.min(0.05 * limit, 60_000);
    const stop = (): void => this.controller.abort('the wall-time limit is near');
    const wait = deadline - performance.now();
    if (wait < LONGEST_TIMER) this.timer = setTimeout(stop, Math.max(0, wait)).unref();
    let [previous, longestStep] = [0, 0];
    events.on('start', () => (previous = performance.now()));
    events.on('step', ({ domain }) => {
      const now = performance.now();
      longestStep = Math.max(longestStep, now - previous);
      previous = now;
      if (now + 2 * longestStep + domain.bytes / SAVING_RATE > deadline) stop();
    });
  }

  close(): void {
    this.isClosed = true;
    clearTimeout(this.timer);
    for (const name of SIGNALS) process.off(name, this.handle);
  }

  private readonly listen = (): void => {
    if (this.isListening || this.isClosed) return;
    this.isListening = true;
    for (const name of SIGNALS) process.on(name, this.handle);
  };

  private readonly handle = (name: NodeJS.Signals): void => {
    if (this.signalledAt === undefined) {
      this.signalledAt = performance.now();
      this.notify(`${name}: stopping in good order. Send it again to quit at once.`);
      this.controller.abort(`received ${name}`);
    } else if (performance.now() - this.signalledAt > ECHO) {
      this.close();
      process.kill(process.pid, name);
    }
  };
}
