import type { Outcome, Performance, Results } from '@lapse/core';
import type { Comparison } from './run-file/expectations.js';

export const SUMMARY_VERSION = 1;

/** The content of `summary.json`. */
export interface Summary {
  readonly format_version: number;
  readonly status: Outcome['status'] | 'failed';
  readonly reason?: string;
  readonly results: Results;
  readonly expectations: readonly Comparison[];
  readonly performance: Partial<Performance> & {
    readonly seconds: number;
    /** Of all threads of this process, so without the C compiler's. */
    readonly processor_seconds?: number;
    readonly peak_memory_bytes: number;
  };
}

export type Times = Pick<Summary['performance'], 'seconds' | 'processor_seconds'>;

/** Gives a function that reads the time spent since. */
export function startClock(): () => Times {
  const [began, used] = [performance.now(), process.cpuUsage()];
  return () => {
    const { user, system } = process.cpuUsage(used);
    const seconds = (performance.now() - began) / 1000;
    return { seconds, processor_seconds: (user + system) / 1e6 };
  };
}

export function summarise(
  { status, reason, results, performance }: Omit<Outcome, 'status'> & Pick<Summary, 'status'>,
  times: Times,
  expectations: readonly Comparison[] = [],
): Summary {
  const peak = process.resourceUsage().maxRSS * 1024;
  return {
    format_version: SUMMARY_VERSION,
    status,
    reason,
    results,
    expectations,
    performance: { ...performance, ...times, peak_memory_bytes: peak },
  };
}

export const isSuccess = ({ status, expectations }: Summary): boolean =>
  status === 'completed' && expectations.every(({ met }) => met);

export const toJson = (summary: unknown): string => `${JSON.stringify(summary, null, 2)}\n`;
