import { component, z, type Evolution, type Setup } from '@lapse/core';
import { loadHdf5 } from '../hdf5.js';
import { attempt, enabled } from '../writing.js';
import { checkpointPath, prune } from './folder.js';
import { writeCheckpoint } from './format.js';
import { resolvedSettings } from './settings.js';

const options = z.object({
  enabled,
  every: z
    .number()
    .nonnegative()
    .optional()
    .describe('simulated time between checkpoints; 0 is every step'),
  minutes: z.number().positive().default(10).describe('wall-clock minutes between checkpoints'),
  keep: z.int().positive().default(2).describe('how many of the newest checkpoints stay on disk'),
});

async function attach(
  setup: Setup,
  directory: string,
  { every, minutes, keep }: z.output<typeof options>,
): Promise<void> {
  const hdf5 = await loadHdf5();
  const settings = resolvedSettings(setup.problem);
  let savedSteps = setup.host.resume?.steps;
  let triedAt = performance.now();
  let hasLanded = false;

  const save = (evolution: Evolution, onFailure: 'notice' | 'unwritten'): void => {
    const { steps } = evolution;
    if (hasLanded || steps === savedSteps) return;
    const write = (): void => {
      const saved = { state: evolution.saveInParts(), settings, backend: setup.engine.backend };
      writeCheckpoint(hdf5, checkpointPath(directory, steps), saved);
      savedSteps = steps;
      prune(directory, steps, keep);
    };
    attempt(setup, `the checkpoint of step ${steps}`, write, onFailure);
    triedAt = performance.now();
  };

  setup.events.on('step', (evolution) => {
    const isLate = performance.now() - triedAt > minutes * 60_000;
    if (isLate || evolution.isDue(every)) save(evolution, 'notice');
  });
  // The state after a shortened step is not one that a longer run would pass through.
  setup.events.on('landing', (evolution) => {
    save(evolution, 'unwritten');
    hasLanded = true;
  });
  setup.events.on('end', (evolution) => save(evolution, 'unwritten'));
}

export const checkpoint = component({
  kind: 'output',
  name: 'checkpoint',
  description: 'The whole state as HDF5, for "lapse resume": on a schedule, and when the run ends',
  options,
  create: (chosen, { setup }) => ({
    async attach() {
      const evolves = (setup.problem.task?.component.name ?? 'evolve') === 'evolve';
      if (chosen.enabled && evolves && setup.directory)
        await attach(setup, setup.directory, chosen);
    },
  }),
});
