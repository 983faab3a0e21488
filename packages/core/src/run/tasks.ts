import { InputError, located } from '../errors.js';
import type { Task } from '../observers.js';
import { component } from '../plugin.js';
import type { Outcome } from '../results.js';
import { Evolution } from './evolution.js';
import type { Setup } from './setup.js';

export const evolve = component({
  kind: 'task',
  name: 'evolve',
  description: 'Evolves the initial data until the final time, measuring as it goes',
  create(_, { setup }) {
    const evolution = new Evolution(setup);
    return {
      distributed: true,
      check() {
        evolution.checkMemory();
        const { system, domain, start, until } = evolution;
        return [
          system.members.map(({ kind, name }) => `${name} ${kind}`).join(', '),
          `${domain.description}, about ${Math.ceil(domain.bytes / 2 ** 20)} MiB`,
          ...(domain.caveat ? [domain.caveat] : []),
          `t = ${start} to ${until}`,
        ];
      },
      run: () => evolution.run(),
    };
  },
});

export interface PreparedRun {
  /** Lines that say what will be done. */
  readonly plan: readonly string[];
  run(): Promise<Outcome>;
}

/** Checks a problem as far as is possible without computing. */
export function prepare(setup: Setup): PreparedRun {
  const { task: chosen = evolve(), output = {} } = setup.problem;
  const task: Task = setup.create(chosen, ['task']);
  if (setup.host.team && !task.distributed) {
    const cause = `the task "${chosen.component.name}" cannot be divided among processes`;
    throw located(new InputError(cause, [['task']]));
  }
  const outputs = Object.entries(output).map(([label, choice]) =>
    setup.create(choice, ['output', label]),
  );
  return {
    plan: task.check?.() ?? [],
    async run() {
      try {
        for (const each of outputs) await each.attach();
        const outcome = await task.run();
        setup.events.emit('finished', outcome);
        return outcome;
      } catch (error) {
        setup.events.emit('failed', error as Error);
        throw error;
      }
    },
  };
}
