/** What a run folder records of its run: the resolved run file, and where each part of it ran. */
import { readFileSync } from 'node:fs';
import { availableParallelism, cpus, release } from 'node:os';
import { join } from 'node:path';
import type { Setup } from '@lapse/core';
import { replaceText, resolvedSettings, sectionsOf } from '@lapse/output/internal';
import { stringify } from 'smol-toml';
import type { RunFile } from '../run-file/run-file.js';
import { PROVENANCE, RUN_FILE } from '../run-folder.js';
import { toJson } from '../summary.js';
import { version } from '../version.js';

const PROVENANCE_VERSION = 1;

const isEmpty = (value: unknown): boolean =>
  typeof value === 'object' && value !== null && Object.keys(value).length === 0;

/** The run file with the settings applied. Formulas stay, so that params can be set on resuming. */
function runFileText({ layout, expectations }: RunFile): string {
  const table = {
    ...layout,
    long: undefined,
    gauge: isEmpty(layout.gauge) ? undefined : layout.gauge,
    expect: isEmpty(expectations) ? undefined : layout.expect,
  };
  return `${stringify(Object.fromEntries(Object.entries(table).filter(([, value]) => !isEmpty(value))))}\n`;
}

function earlierLaunches(path: string): unknown[] {
  try {
    return [...JSON.parse(readFileSync(path, 'utf8')).launches];
  } catch {
    return [];
  }
}

export function recordRun(directory: string, file: RunFile, setup: Setup): void {
  const used = sectionsOf(file.problem).map(
    ([, { component }]) => file.registry.pluginOf(component)?.name,
  );
  const launch = {
    started: new Date().toISOString(),
    arguments: process.argv.slice(2),
    first_step: setup.host.resume?.steps ?? 0,
    versions: { lapse: version, node: process.versions.node },
    plugins: [...new Set(used)].filter(Boolean).sort(),
    backend: setup.engine.backend,
    threads: setup.engine.threads,
    processes: setup.host.team?.size ?? 1,
    cpu: cpus()[0]?.model.trim() ?? 'unknown',
    cores: availableParallelism(),
    system: `${process.platform} ${release()} ${process.arch}`,
  };
  const path = join(directory, PROVENANCE);
  const provenance = {
    format_version: PROVENANCE_VERSION,
    launches: [...earlierLaunches(path), launch],
    settings: resolvedSettings(file.problem),
  };
  replaceText(join(directory, RUN_FILE), runFileText(file), true);
  replaceText(path, toJson(provenance));
}
