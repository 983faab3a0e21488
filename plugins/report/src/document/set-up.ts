/** The part of the report that says what was run, and where. */
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Problem } from '@lapse/core';
import { sectionsOf } from '@lapse/output/internal';
import { markup, type Markup } from './markup.js';

function textOf(value: unknown): string {
  if (typeof value === 'number') return String(Number(value.toPrecision(10)));
  if (Array.isArray(value)) return `[${value.map(textOf).join(', ')}]`;
  if (typeof value !== 'object' || value === null) return String(value);
  return Object.entries(value)
    .map(([key, entry]) => `${key} ${textOf(entry)}`)
    .join(', ');
}

function card(title: Markup | string, note: string | undefined, values: object = {}): Markup {
  const pairs = Object.entries(values)
    .filter(([, value]) => value !== undefined && typeof value !== 'function')
    .map(
      ([key, value]) => markup`<div><dt>${key}</dt><dd class="number">${textOf(value)}</dd></div>`,
    );
  return markup`<div class="card"><h3>${title}</h3>${note && markup`<p class="aside">${note}</p>`}<dl class="pairs">${pairs}</dl></div>`;
}

/** The command leaves these files in a run's folder; a program that composes a problem does not. */
function recorded(directory: string, name: string): string | undefined {
  const path = join(directory, name);
  return existsSync(path) ? readFileSync(path, 'utf8') : undefined;
}

export function setUp(problem: Problem, directory: string): Markup {
  const sections = sectionsOf(problem)
    .filter(([section]) => section !== 'time' || problem.time?.until !== undefined)
    .map(([section, { component, options }]) =>
      card(markup`<span class="aside">${section}</span> ${component.name}`, component.description, {
        ...(section === 'time' && problem.time),
        ...options,
      }),
    );
  const runFile = recorded(directory, 'run.toml');
  const launches: object[] =
    JSON.parse(recorded(directory, 'provenance.json') ?? '{}').launches ?? [];
  const machines = launches.map((launch, at) => card(`Launch ${at + 1}`, undefined, launch));
  const hasParams = Object.keys(problem.params ?? {}).length > 0;
  return markup`<section id="set-up" data-fresh><h2>Set-up</h2>
<div class="masonry">${hasParams && card('params', undefined, problem.params)}${sections}</div>
${runFile && markup`<details><summary>Run file</summary><pre class="card">${runFile}</pre></details>`}
${machines.length > 0 && markup`<details><summary>Versions and machine</summary><div class="grid">${machines}</div></details>`}
</section>`;
}
