import { formatDuration } from './format.js';

const WIDTH = 30;
/** Milliseconds between updates: a terminal redraws one line, while a log grows. */
const INTERVAL = { terminal: 100, log: 5000 };

/** A progress bar on standard error. */
export class Progress {
  private first?: { at: number; fraction: number };
  private shownAt = 0;
  private isDrawn = false;

  readonly update = (fraction: number, detail: string): void => {
    const now = performance.now();
    const { isTTY, columns } = process.stderr;
    if (!this.first || fraction < this.first.fraction) this.first = { at: now, fraction };
    if (now - this.shownAt < (isTTY ? INTERVAL.terminal : INTERVAL.log)) return;
    this.shownAt = now;
    const filled = Math.round(WIDTH * Math.max(0, Math.min(1, fraction)));
    const rate = (fraction - this.first.fraction) / (now - this.first.at);
    const left = rate > 0 ? `, ${formatDuration((1 - fraction) / rate / 1000)} left` : '';
    const line = `${'█'.repeat(filled)}${'░'.repeat(WIDTH - filled)} ${Math.floor(100 * fraction)}%  ${detail}${left}`;
    process.stderr.write(isTTY ? `\r${line.slice(0, (columns || 80) - 1)}\x1b[K` : `${line}\n`);
    this.isDrawn = isTTY;
  };

  /** Prints a line above the bar. */
  readonly note = (message: string): void => {
    this.clear();
    console.error(message);
  };

  clear(): void {
    if (this.isDrawn) process.stderr.write('\r\x1b[K');
    this.isDrawn = false;
  }
}
