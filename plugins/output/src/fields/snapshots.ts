/** What the outputs of fields share: options, a schedule, and files that are named by step. */
import { existsSync, readdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { z, type Evolution, type PatchReader, type Setup } from '@lapse/core';
import { stepOf } from '../files.js';
import { attempt, onSchedule } from '../writing.js';
import { axisAcross, centralLayer, PLANES, type Plane } from './patches.js';
import type { Quantity } from './quantities.js';
import { readersOf } from './readers.js';

export const snapshotOptions = {
  every: z
    .number()
    .nonnegative()
    .optional()
    .describe('time between snapshots; 0 is every step; by default only the start and the end'),
  plane: z.enum(PLANES).optional().describe('only the layer of points nearest to this plane'),
};

export interface Snapshots {
  readonly folder: string;
  readonly quantities: readonly Quantity[];
  readonly every?: number;
  readonly plane?: Plane;
  write(patches: PatchReader[], evolution: Evolution): void;
}

/** What an earlier attempt wrote after its last checkpoint is no part of this history. */
export function removeLaterThan(folder: string, steps: number): void {
  for (const name of existsSync(folder) ? readdirSync(folder) : []) {
    if ((stepOf(name) ?? 0) > steps) rmSync(join(folder, name), { recursive: true });
  }
}

export function takeSnapshots(setup: Setup, snapshots: Snapshots): void {
  const { folder, quantities, every, plane, write } = snapshots;
  let sample: (time: number) => PatchReader[];
  setup.events.on('start', ({ domain, steps }) => {
    sample = readersOf(
      domain,
      quantities.map(({ value }) => value),
    );
    removeLaterThan(folder, steps);
  });
  onSchedule(setup, every, (evolution) => {
    const patches = sample(evolution.time);
    attempt(
      setup,
      `the fields of step ${evolution.steps}`,
      () => write(plane ? centralLayer(patches, axisAcross(plane)) : patches, evolution),
      'unwritten',
    );
  });
}
