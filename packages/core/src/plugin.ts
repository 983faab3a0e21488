/** Plugins are named lists of components; a component makes one part of a solver from options. */
import { didYouMean } from '@lapse/tensor';
import { z } from 'zod';
import { InputError } from './errors.js';
import type { Grid } from './grid.js';
import type { Integrator } from './integrator.js';
import type { Analysis, Output, Task } from './observers.js';
import { parseOptions } from './options.js';
import type { BoundaryCondition, EquationSet, InitialData, PenaltyCondition } from './physics.js';
import type { Reconstruction } from './reconstruction.js';
import type { Setup } from './run/setup.js';

/** It changes only when plugins written for the earlier number would stop working. */
export const API_VERSION = 1;

export interface Kinds {
  task: Task;
  grid: Grid;
  formulation: EquationSet;
  lapse: EquationSet;
  shift: EquationSet;
  matter: EquationSet;
  initial_data: InitialData;
  boundary: BoundaryCondition | PenaltyCondition;
  integrator: Integrator;
  reconstruction: Reconstruction;
  analysis: Analysis;
  output: Output;
}

export type Kind = keyof Kinds;

export interface Context {
  /** The other parts of the problem, each made when it is first asked for. */
  readonly setup: Setup;
  /** The user's name for this use of the component, as in `[analysis.NAME]`. */
  readonly label: string;
}

export interface ComponentSpec<K extends Kind, Schema extends z.ZodObject> {
  readonly kind: K;
  readonly name: string;
  readonly description: string;
  readonly options?: Schema;
  /** May throw an `InputError`, whose paths name its own options. */
  create(options: z.output<Schema>, context: Context): Kinds[K];
  /** For a boundary: fields of its own, which join the system before `create` is called. */
  companions?(options: z.output<Schema>): readonly EquationSet[];
}

/** A component with its options. */
export interface Choice<K extends Kind = Kind> {
  readonly component: Component<K>;
  readonly options: Readonly<Record<string, unknown>>;
}

/** Calling a component checks the options and chooses it: `z4c({ kappa1: 0.1 })`. */
export interface Component<K extends Kind = Kind, Options = never> {
  (options?: Options): Choice<K>;
  readonly kind: K;
  readonly name: string;
  readonly description: string;
  readonly options: z.ZodObject;
  create(options: never, context: Context): Kinds[K];
  companions?(options: never): readonly EquationSet[];
}

export function component<
  K extends Kind,
  Schema extends z.ZodObject = z.ZodObject<Record<never, never>>,
>(spec: ComponentSpec<K, Schema>): Component<K, z.input<Schema>> {
  const { name, kind, description, create, companions } = spec;
  const options = spec.options ?? z.object({});
  const choose = (given: unknown = {}): Choice<K> => ({
    component: made,
    options: parseOptions(options, given),
  });
  Object.defineProperty(choose, 'name', { value: name });
  const made: Component<K, z.input<Schema>> = Object.assign(choose, {
    kind,
    description,
    options,
    create,
    companions,
  });
  return made;
}

export interface Plugin {
  readonly name: string;
  readonly apiVersion: number;
  readonly components: readonly Component[];
}

export const definePlugin = (plugin: Omit<Plugin, 'apiVersion'> & Partial<Plugin>): Plugin => ({
  apiVersion: API_VERSION,
  ...plugin,
});

/** The installed components, by kind and name. */
export class Registry {
  private readonly owners = new Map<Component, Plugin>();

  constructor(plugins: readonly Plugin[] = []) {
    plugins.forEach((plugin) => this.add(plugin));
  }

  add(plugin: Plugin): void {
    if (plugin.apiVersion !== API_VERSION) {
      throw new InputError(
        `plugin "${plugin.name}" is written for API version ${plugin.apiVersion}, ` +
          `but this Lapse has version ${API_VERSION}`,
      );
    }
    for (const added of plugin.components) {
      const rival = this.list(added.kind).find(({ name }) => name === added.name);
      if (rival && rival !== added) {
        throw new InputError(
          `plugin "${plugin.name}" defines the ${added.kind} "${added.name}", ` +
            `as plugin "${this.pluginOf(rival).name}" already does`,
        );
      }
      this.owners.set(added, plugin);
    }
  }

  list(kind?: Kind): Component[] {
    return [...this.owners.keys()].filter((known) => !kind || known.kind === kind);
  }

  pluginOf(known: Component): Plugin {
    return this.owners.get(known) as Plugin;
  }

  find<K extends Kind>(kind: K, name: string): Component<K, unknown> {
    const known = this.list(kind);
    const found = known.find((candidate) => candidate.name === name);
    if (found) return found as Component<K, unknown>;
    const names = known.map((candidate) => candidate.name);
    const hint = didYouMean(name, names) || `; choose from ${names.join(', ')}`;
    throw new InputError(`there is no ${kind.replace('_', ' ')} "${name}"${hint}`);
  }
}
