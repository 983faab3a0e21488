/** The head of the report, and its table of results. */
import type { Value, Verdict } from '@lapse/core';
import { markup, type Markup } from './markup.js';

/** A verdict, or the state of a run that is still going on. */
export interface Standing extends Omit<Verdict, 'status'> {
  readonly status: Verdict['status'] | 'running';
  readonly fraction?: number;
}

const MOST_ENTRIES = 40;

function valueText(value: Value | undefined): string {
  if (value === null || value === undefined) return 'none';
  if (Array.isArray(value)) {
    const more = value.length > MOST_ENTRIES ? `, … ${value.length} in all` : '';
    return `[${value.slice(0, MOST_ENTRIES).map(valueText).join(', ')}${more}]`;
  }
  if (typeof value !== 'number') return String(value);
  const isTiny = value !== 0 && Math.abs(value) < 1e-3;
  return isTiny ? value.toExponential(5) : String(Number(value.toPrecision(10)));
}

function durationText(seconds: number): string {
  if (seconds < 100) return `${seconds.toFixed(1)} s`;
  return seconds < 6000 ? `${Math.round(seconds / 60)} min` : `${(seconds / 3600).toFixed(1)} h`;
}

function facts({ performance, expectations }: Standing): Markup[] {
  const { seconds, steps, points, backend, threads } = performance;
  const { updates_per_second: speed, peak_memory_bytes: bytes } = performance;
  const met = expectations.filter((each) => each.met).length;
  const all = {
    'expectations met': expectations.length && `${met} of ${expectations.length}`,
    'wall time': seconds && durationText(seconds),
    points: points && points.toLocaleString('en'),
    steps: steps && steps.toLocaleString('en'),
    'updates per second': speed && `${(speed / 1e6).toPrecision(3)} M`,
    'peak memory': bytes && `${Math.round(bytes / 2 ** 20)} MiB`,
    [`on ${threads} thread${threads === 1 ? '' : 's'}`]: backend,
  };
  return Object.entries(all).flatMap(([label, value]) =>
    value ? [markup`<div><dt>${label}</dt><dd>${value}</dd></div>`] : [],
  );
}

export function heading(title: string, standing: Standing): Markup {
  const { status, reason, fraction, expectations } = standing;
  const hasMissed = expectations.some(({ met }) => !met);
  const tone = {
    completed: hasMissed ? 'bad' : 'good',
    failed: 'bad',
    stopped: 'open',
    running: 'open',
  };
  const written = `${new Date().toISOString().slice(0, 19).replace('T', ' ')} UTC`;
  return markup`<header id="heading" data-fresh>
<p class="brand">Lapse <span>${written}</span></p>
<h1>${title}</h1>
<p class="standing"><span id="status" class="badge ${tone[status]}">${status}${hasMissed && ', but missed an expectation'}</span>
${status === 'running' && markup`<progress value="${fraction ?? 0}"></progress>`} ${reason}</p>
<dl class="facts">${facts(standing)}</dl>
</header>`;
}

export function resultsTable({ results, expectations, status }: Standing): Markup {
  const names = new Set([...expectations.map(({ name }) => name), ...Object.keys(results)]);
  const row = (name: string): Markup => {
    const check = expectations.find(
      (each) => each.name === name,
    ) as Verdict['expectations'][number];
    return markup`<tr><th>${name}</th><td class="number">${valueText(check.computed)}</td>
<td class="number">${check.expected}</td>
<td><span class="badge ${check.met ? 'good' : 'bad'}">${check.met ? 'met' : 'missed'}</span></td>
<td class="aside">${check.source}</td></tr>`;
  };
  const expected = expectations.map(({ name }) => name);
  const others = [...names]
    .filter((name) => !expected.includes(name))
    .map((name) => {
      const text = valueText(results[name]);
      return markup`<div class="${text.length > 32 && 'wide'}"><dt>${name}</dt><dd class="number">${text}</dd></div>`;
    });
  return markup`<section id="results" data-fresh ${names.size === 0 && 'hidden'}>
<h2>${status === 'completed' ? 'Results' : 'Latest values'}</h2><div class="card">
${expected.length > 0 && markup`<table><thead><tr><th>Result</th><th>Computed</th><th>Expected</th><th></th><th>Source</th></tr></thead><tbody>${expected.map(row)}</tbody></table>`}
${others.length > 0 && markup`<dl class="pairs columns">${others}</dl>`}
</div></section>`;
}
