/** A kind of particle, stated in the tensor language. */
import { InputError, type Equations, type System } from '@lapse/core';
import {
  chain,
  field,
  leavesOf,
  Scope,
  show,
  type Environment,
  type Expr,
  type Field,
} from '@lapse/tensor';

/** One array for each component of the particles' fields, by its name: `X^x`, `m`. */
export type Columns = Readonly<Record<string, Float64Array>>;

/** Values by the name of the field, such as `{ X: [1, 0, 0], m: 2 }`. */
export type Seed = Readonly<Record<string, number | readonly number[]>>;

export interface Species {
  /** For messages and files. */
  readonly name: string;
  /**
   * `fields` are what each particle carries, with its position `X^i` among them; those with no
   * `dt(…)` stay as they are. `start(…)` changes them once, after `seed`. `deposit(F)` makes the
   * system's field F the sum of a term over the particles, per coordinate volume. Scalar exports are
   * totalled. Any name of the system stands for its value at the particle.
   */
  readonly equations: Equations;
  /** A term that is positive at particles which are to be removed, as those that leave the grid are. */
  readonly removal?: string;
  /** That of the equation set, which ends the names of the deposited fields. */
  readonly suffix?: string;
  /** The most particles that `seed` makes. */
  readonly capacity: number;
  /** Adds the particles, the same ones each time. A field that is left out is zero. */
  seed(add: (particle: Seed) => void): void;
}

/** Sets the particles' fields apart from any of the system's. No equation can spell it. */
const MARK = '′';

export const POSITION_NAMES = ['x', 'y', 'z'].map((axis) => `X${MARK}^${axis}`);

/** A constant of every particle: its place in the order of seeding. */
export const NUMBER = 'number';

export const plainName = (component: string): string => component.replace(MARK, '');

export class Laws {
  readonly fields: readonly Field[];
  /** The components that change, and the others. */
  readonly moving: readonly string[];
  readonly fixed: readonly string[];
  readonly rates: ReadonlyMap<string, Expr>;
  readonly starts: ReadonlyMap<string, Expr>;
  /** By component of the system's fields. */
  readonly deposits: ReadonlyMap<string, Expr>;
  readonly totals: ReadonlyMap<string, Expr>;
  private readonly scope: Scope;

  constructor(
    { name, equations, suffix = '' }: Species,
    private readonly system: System,
    params: Environment,
  ) {
    const scope = new Scope(equations, {
      environment: chain(system.environment, params),
      suffix: MARK,
    });
    scope.check(['dt', 'start', 'deposit']);
    this.scope = scope;
    this.fields = scope.fields;
    const names = this.fields.flatMap(({ components }) => components.map((part) => part.name));
    this.rates = this.checked(scope.equationsFor('dt'));
    if (!POSITION_NAMES.every((axis) => this.rates.has(axis)))
      throw new InputError(`the particles "${name}" need a position X^i, and dt(X^i)`);
    this.moving = names.filter((each) => this.rates.has(each));
    this.fixed = [...names.filter((each) => !this.rates.has(each)), NUMBER];
    this.starts = this.checked(scope.equationsFor('start'));
    const targets = system.fields
      .filter((each) => each.name.endsWith(suffix))
      .map((each) => ({
        ...each,
        name: each.name.slice(0, each.name.length - suffix.length) + MARK,
      }));
    this.deposits = this.checked(scope.equationsFor('deposit', targets));
    const exported = [...scope.exports.names()]
      .filter(([own, rank]) => rank === 0 && !names.includes(own))
      .map(([own]) => plainName(own));
    this.totals = new Map(exported.map((own) => [own, this.scalar(own)]));
  }

  /** A term in the names of the species and of the system. */
  scalar(text: string): Expr {
    const { slots, components } = this.scope.evaluate(text);
    if (slots.length > 0)
      throw new InputError(`"${text}" has free indices; name one component, as in X^z`);
    return this.explicit(components[0]);
  }

  private checked(sides: Map<string, Expr>): Map<string, Expr> {
    return new Map([...sides].map(([name, side]) => [name, this.explicit(side)]));
  }

  private explicit(expr: Expr): Expr {
    const slope = leavesOf([expr], 'field').find(
      (leaf) => leaf.name.includes(MARK) && leaf !== field(leaf.name),
    );
    if (!slope) return this.system.eliminateTime(expr);
    throw new InputError(`${plainName(show(slope))} differentiates what a particle carries`);
  }
}
