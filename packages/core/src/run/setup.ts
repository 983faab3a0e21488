/** Wires the parts of a problem together. Each is made once, when it is first needed. */
import 'reflect-metadata';
import type { Engine } from '@lapse/kernels';
import { didYouMean, environmentOf, joinEquations, type Bindings } from '@lapse/tensor';
import { Container } from 'inversify';
import { blaming, InputError, located, type KeyPath } from '../errors.js';
import type { ChosenBoundary, ChosenPenalty, Domain, Grid } from '../grid.js';
import type { Integrator } from '../integrator.js';
import { rk4 } from '../integrators.js';
import type { InitialData } from '../physics.js';
import type { Choice, Kind, Kinds } from '../plugin.js';
import type { Problem } from '../problem.js';
import { System, type Member } from '../system/assemble.js';
import { withInitialFields } from '../system/initial-fields.js';
import { createEvents, type Events } from './events.js';
import type { EvolutionState } from './evolution.js';
import type { Team } from './team.js';
import type { Workers } from './variant-runner.js';

/** What the surrounding program supplies: everything that touches the machine. */
export interface Host {
  /** Called when an engine is first needed. Closing it is the host's business. */
  engine(): Engine;
  /** Once aborted, the task stops at its next opportunity. */
  readonly signal?: AbortSignal;
  /** The processes that share the task, if there are several. Only the first has a directory. */
  readonly team?: Team;
  /** The state from which an evolution continues, in place of initial data. */
  readonly resume?: EvolutionState;
  /** The same problem with other settings, such as `{ 'params.amplitude': 0.1 }`. */
  vary?(settings: Readonly<Record<string, unknown>>): Problem;
  /** Where such variants can run side by side. */
  readonly workers?: Workers;
}

interface Services {
  engine: Engine;
  grid: Grid;
  system: System;
  initialData: InitialData;
  integrator: Integrator;
  domain: Domain;
}

const tokenOf = (service: keyof Services): symbol => Symbol.for(`lapse.${service}`);

export class Setup {
  readonly events: Events = createEvents();
  /** The folder for this run's files, if it has one. It is set by the time that outputs attach. */
  directory?: string;
  private readonly container = new Container({ defaultScope: 'Singleton' });
  /** The services that are being made, each for the one before. */
  private readonly underway: (keyof Services)[] = [];

  constructor(
    readonly problem: Problem,
    readonly host: Host,
  ) {
    const { grid, initialData, integrator = rk4() } = problem;
    this.provide('engine', () => host.engine());
    this.provide('grid', () => this.create(required(grid, 'grid'), ['grid']));
    this.provide('integrator', () => this.create(integrator, ['time']));
    this.provide('system', () => this.assemble());
    this.provide('domain', () => this.discretise());
    this.provide('initialData', () =>
      withInitialFields(
        initialData ? this.create(initialData, ['initial_data']) : { equations: joinEquations() },
        problem.initialFields ?? {},
        this.params,
      ),
    );
  }

  get engine(): Engine {
    return this.container.get(tokenOf('engine'));
  }

  get grid(): Grid {
    return this.container.get(tokenOf('grid'));
  }

  get system(): System {
    return this.container.get(tokenOf('system'));
  }

  get initialData(): InitialData {
    return this.container.get(tokenOf('initialData'));
  }

  get integrator(): Integrator {
    return this.container.get(tokenOf('integrator'));
  }

  get domain(): Domain {
    return this.container.get(tokenOf('domain'));
  }

  /** The problem's numerical params, for use in formulas. */
  get params(): Bindings {
    const entries = Object.entries(this.problem.params ?? {});
    const numerical = entries.filter(
      ([, value]) => typeof value === 'number' || Array.isArray(value),
    );
    return Object.fromEntries(numerical) as Bindings;
  }

  /** Makes a chosen component, and blames its faults on the settings at `path`. */
  create<K extends Kind>({ component, options }: Choice<K>, path: KeyPath): Kinds[K] {
    const context = { setup: this, label: String(path.at(-1)) };
    return blaming(path, () => component.create(options as never, context), true);
  }

  private provide<Name extends keyof Services>(service: Name, make: () => Services[Name]): void {
    this.container.bind(tokenOf(service)).toDynamicValue(() => {
      const { underway } = this;
      if (underway.includes(service)) refuseCircle(underway.slice(underway.indexOf(service)));
      underway.push(service);
      try {
        return make();
      } finally {
        underway.pop();
      }
    });
  }

  private assemble(): System {
    const system = new System(
      [...this.members(), ...this.companions()],
      environmentOf(this.params),
    );
    if (!this.problem.reconstruction || system.balanceLaws.size > 0) return system;
    const cause = 'no equation of this system has a flux to reconstruct';
    throw located(new InputError(cause, [['reconstruction']]));
  }

  private members(): Member[] {
    const { formulation, gauge, matter = [], reconstruction } = this.problem;
    const shared = reconstruction && {
      reconstruction: this.create(reconstruction, ['reconstruction']),
    };
    const chosen: [Choice<'formulation' | 'lapse' | 'shift' | 'matter'> | undefined, KeyPath][] = [
      [required(formulation, 'formulation'), ['formulation']],
      [gauge?.lapse, ['gauge', 'lapse']],
      [gauge?.shift, ['gauge', 'shift']],
      ...matter.map((choice, at): (typeof chosen)[number] => [choice, ['matter', at]]),
    ];
    return chosen.flatMap(([choice, path]) => {
      if (!choice) return [];
      const { kind, name } = choice.component;
      return [{ kind, name, path, set: { ...this.create(choice, path), ...shared } }];
    });
  }

  private companions(): Member[] {
    const { boundary, faces = {} } = this.problem;
    const chosen = Object.entries(faces).map(([face, choice]) => ({
      choice,
      path: ['boundary', 'faces', face],
    }));
    if (boundary) chosen.unshift({ choice: boundary, path: ['boundary'] });
    return chosen.flatMap(({ choice: { component, options }, path }) => {
      const { kind, name } = component;
      return (component.companions?.(options as never) ?? []).map((set) => ({
        kind,
        name,
        path,
        set,
      }));
    });
  }

  private discretise(): Domain {
    const { grid, system, integrator } = this;
    const { boundary: general, faces = {} } = this.problem;
    const unused = new Set(Object.keys(faces));
    const refuseFace = (face: string, cause: string): never => {
      throw located(new InputError(cause, [['boundary', 'faces', face]]));
    };
    for (const face of unused) {
      if (grid.faces.includes(face)) continue;
      const hint = didYouMean(face, grid.faces) || `; its faces are ${grid.faces.join(', ')}`;
      refuseFace(face, `this grid has no face "${face}"${hint}`);
    }
    const made = new Map<string | undefined, Chosen>();
    const chosenFor = (names: string[]): Chosen => {
      const face = names.find((name) => Object.hasOwn(faces, name));
      const choice = face ? faces[face] : required(general, 'boundary');
      const path = face ? ['boundary', 'faces', face] : ['boundary'];
      if (face) unused.delete(face);
      if (!made.has(face)) {
        made.set(face, { name: choice.component.name, path, condition: this.create(choice, path) });
      }
      return made.get(face) as Chosen;
    };
    const boundary = (...names: string[]): ChosenBoundary => {
      const { condition, ...rest } = chosenFor(names);
      if (condition.type !== 'penalty') return { ...rest, condition };
      return refuseCondition(rest, 'is a penalty, which needs a grid that sums by parts');
    };
    const penalty = (face: string): ChosenPenalty | undefined => {
      if (!general && !Object.hasOwn(faces, face)) return undefined;
      const { condition, ...rest } = chosenFor([face]);
      if (condition.type === 'penalty') return { ...rest, condition };
      return refuseCondition(rest, 'needs ghost points, and this grid takes only penalties');
    };
    const { team } = this.host;
    const domain = blaming(['grid'], () =>
      grid.discretise({ system, integrator, boundary, penalty, team }),
    );
    if (team && !domain.lead) {
      throw located(
        new InputError(`${domain.description} cannot be divided among processes`, [['grid']]),
      );
    }
    for (const face of unused) {
      refuseFace(face, `the face "${face}" takes no condition: it is a mirror, or has another one`);
    }
    return domain;
  }
}

type Chosen = Omit<ChosenBoundary, 'condition'> & { readonly condition: Kinds['boundary'] };

function refuseCondition({ name, path }: Omit<Chosen, 'condition'>, cause: string): never {
  throw located(new InputError(`the boundary "${name}" ${cause}`, [path, ['grid']]));
}

const SECTIONS: Partial<Record<keyof Services, string>> = {
  grid: 'grid',
  domain: 'grid',
  system: 'formulation',
  initialData: 'initial_data',
};

function refuseCircle(services: readonly (keyof Services)[]): never {
  const sections = [...new Set(services.flatMap((service) => SECTIONS[service] ?? []))];
  const names = sections.map((section) => `[${section}]`).join(' and ');
  const cause = `the choices of ${names} do not go together: each needs another to be made first`;
  throw located(
    new InputError(
      cause,
      sections.map((section) => [section]),
    ),
  );
}

function required<Part>(part: Part | undefined, section: string): Part {
  if (part) return part;
  throw located(new InputError(`this problem needs a [${section}] section`, [[section]]));
}
