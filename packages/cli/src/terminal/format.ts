import type { Value } from '@lapse/core';
import type { Summary } from '../summary.js';

export function formatValue(value: Value): string {
  if (value === null) return 'none';
  if (Array.isArray(value)) return `[${value.map(formatValue).join(', ')}]`;
  if (typeof value !== 'number') return String(value);
  const tiny = value !== 0 && Math.abs(value) < 1e-3;
  return tiny ? value.toExponential(4) : String(Number(value.toPrecision(8)));
}

export function formatDuration(seconds: number): string {
  if (seconds < 100) return `${seconds.toFixed(seconds < 10 ? 1 : 0)} s`;
  return seconds < 6000 ? `${Math.round(seconds / 60)} min` : `${(seconds / 3600).toFixed(1)} h`;
}

/** Rows with their columns aligned. */
export function formatTable(rows: readonly (readonly string[])[], indent = '  '): string {
  const widthOf = (column: number): number =>
    Math.max(...rows.map((row) => row[column]?.length ?? 0));
  return rows
    .map((row) => (indent + row.map((cell, at) => cell.padEnd(widthOf(at))).join('  ')).trimEnd())
    .join('\n');
}

export function formatSummary({
  status,
  reason,
  results,
  expectations,
  performance,
}: Summary): string {
  const names = new Set([...Object.keys(results), ...expectations.map(({ name }) => name)]);
  const rows = [...names].map((name) => {
    const check = expectations.find((each) => each.name === name);
    const verdict = check ? `${check.met ? 'ok' : 'MISSED'}: expected ${check.expected}` : '';
    return [name, formatValue(check ? check.computed : results[name]), verdict];
  });
  const {
    seconds,
    steps,
    backend,
    threads,
    updates_per_second: speed,
    peak_memory_bytes: bytes,
  } = performance;
  const work = [
    steps && speed && `${steps} steps at ${(speed / 1e6).toPrecision(3)} million updates/s`,
    backend && `${backend} kernels on ${threads} thread${threads === 1 ? '' : 's'}`,
    `${Math.round(bytes / 2 ** 20)} MiB`,
  ];
  const heading = `${status[0].toUpperCase()}${status.slice(1)} after ${formatDuration(seconds)}${reason ? `: ${reason}` : ''}`;
  return [heading, formatTable(rows), work.filter(Boolean).join(', ')].filter(Boolean).join('\n');
}
