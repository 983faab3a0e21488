/** Merges a formulation, gauges and matter into one symbolic system. */
import {
  chain,
  equations,
  joinEquations,
  partialOfOrders,
  rewriter,
  Scope,
  TIME_AXIS,
  ZERO,
  type Environment,
  type Equations,
  type Expr,
  type Field,
  type Rewrite,
  type Tensor,
} from '@lapse/tensor';
import { blaming, InputError, located, type KeyPath } from '../errors.js';
import type { EquationSet, RHS } from '../physics.js';
import { explicitRates } from './implicit-rates.js';
import { inSolvingOrder, SLICE_OPERATORS, type SliceEquation } from './slice-equations.js';
import {
  balanceLawsOf,
  explicitLaw,
  rateOfLaw,
  surfaceNormal,
  type BalanceLaw,
} from './balance-laws.js';
import { derivedQuantities, totalStressEnergy, vacuum, VIEW_CONSTRAINTS } from './view.js';

export interface Member {
  readonly kind: string;
  readonly name: string;
  readonly path: KeyPath;
  readonly set: EquationSet;
}

const titleOf = ({ kind, name }: Member): string => `${kind} "${name}"`;

const PROVIDERS: Record<string, string> = { alpha: '[gauge.lapse]', beta: '[gauge.shift]' };

export class System {
  readonly fields: readonly Field[];
  readonly rates: RHS;
  /** The components whose rates are also known as a flux and a source. */
  readonly balanceLaws: ReadonlyMap<string, BalanceLaw>;
  /**
   * New values that restore algebraic constraints after each step. Stages are built from earlier
   * stages, so projecting those too would lower the order in time.
   */
  readonly projections: RHS;
  /** New values that keep components within bounds, after each stage and after any projection. */
  readonly limits: RHS;
  /** Fields that are found on each slice, in the order in which they can be found. */
  readonly sliceEquations: readonly SliceEquation[];
  /** Every field, export and quantity of the 3+1 view. */
  readonly environment: Environment;
  /** Replaces time derivatives of fields by their right-hand sides. */
  readonly eliminateTime: Rewrite;
  private readonly residuals: RHS;
  private readonly scopes: readonly Scope[];

  constructor(
    readonly members: readonly Member[],
    private readonly params: Environment = chain(),
  ) {
    const environment: Environment = {
      names: () => shared.names(),
      lookup: (name, rank) => shared.lookup(name, rank),
    };
    this.environment = environment;
    this.scopes = members.map(({ set, path }) =>
      blaming(
        path,
        () =>
          new Scope(set.equations, {
            environment: chain(environment, surfaceNormal),
            suffix: set.suffix,
            shift: 'beta',
          }),
      ),
    );
    const exports = this.scopes.map((scope) => scope.exports);
    const sources = members.flatMap(({ kind, set }, at) =>
      kind === 'matter' ? [{ exports: exports[at], suffix: set.suffix ?? '' }] : [],
    );
    const empty = new Scope(vacuum).exports;
    const stressEnergy = totalStressEnergy(empty, sources);
    const felt = members.some(({ set }) => set.ignoresMatter)
      ? chain(empty, environment)
      : environment;
    const hasView = exports.some((each) => [...each.names()].some(([name]) => name === 'gamma'));
    const derived = hasView ? [new Scope(derivedQuantities, { environment: felt }).exports] : [];
    const shared = chain(stressEnergy, ...exports, ...derived);
    this.refuseClashes(stressEnergy);

    this.fields = this.scopes.flatMap(({ fields }) => fields);
    this.residuals = this.gather('implicit');
    const written = new Map([...this.gather('dt'), ...explicitRates(this.residuals)]);
    this.sliceEquations = inSolvingOrder(
      SLICE_OPERATORS.flatMap((kind) =>
        [...this.gather(kind)].map(([name, value]) => ({ name, kind, value })),
      ),
    );
    // A stage carries these along unchanged, and then they are found afresh.
    for (const { name } of this.sliceEquations) written.set(name, ZERO);
    const laws = members.flatMap((member, at) =>
      blaming(member.path, () =>
        this.onBehalfOf(member, () => balanceLawsOf(this.scopes[at], member.set.reconstruction)),
      ),
    );
    for (const [name, law] of laws) written.set(name, rateOfLaw(law));
    this.projections = this.gather('project');
    this.limits = this.gather('limit');
    this.eliminateTime = timeEliminator(written);
    this.balanceLaws = new Map(
      laws.map(([name, law]) => [name, explicitLaw(name, law, this.eliminateTime)]),
    );
    const names = this.fields.flatMap(({ components }) => components.map(({ name }) => name));
    this.rates = new Map(
      names.map((name) => [name, this.eliminateTime(this.rateOf(name, written))]),
    );
    for (const [at, { set, path }] of members.entries()) {
      const recast = blaming(path, () => set.recast?.(this, this.scopes[at]));
      if (!recast) continue;
      this.rates = recast.rates;
      this.balanceLaws = new Map([...this.balanceLaws, ...recast.laws]);
      this.eliminateTime = timeEliminator(recast.rates);
    }
  }

  /** The largest characteristic speed at each point, if the equations export it. */
  get maxSpeed(): Expr | undefined {
    return this.environment.lookup('maxSpeed', 0)?.components[0];
  }

  /** How the rates change if terms join the right sides of the `dt` and `implicit` equations. */
  responseTo(forcing: RHS): RHS {
    const changes = [...forcing, ...explicitRates(this.residuals, forcing)];
    return new Map([...new Map(changes)].filter(([, change]) => change !== ZERO));
  }

  /** Quantities that vanish for a solution: the view's, and those that the equations mark. */
  constraints(): Map<string, Tensor> {
    const own = this.scopes.flatMap((scope) => [...scope.constraints()]);
    const fromView = VIEW_CONSTRAINTS.flatMap(([name, rank]) => {
      const value = this.environment.lookup(name, rank);
      return value ? [[name, value] as const] : [];
    });
    return new Map([...fromView, ...own].map(([name, value]) => [name, this.withoutTime(value)]));
  }

  /** Gives further equations the system's names to work with, and the problem's params. */
  scope(more: Equations, ...others: Environment[]): Scope {
    return new Scope(more, {
      environment: chain(...others, this.environment, this.params),
      shift: 'beta',
    });
  }

  /** A term in the tensor language, such as `gamma_xx` or `K_ij K^ij`; the metric is `gamma`. */
  quantity(text: string, ...others: Environment[]): Tensor {
    const metric = this.environment.lookup('gamma', 2) ? equations`metric gamma` : joinEquations();
    return this.withoutTime(this.scope(metric, ...others).evaluate(text));
  }

  /** A quantity that must have no free index. */
  scalar(text: string, ...others: Environment[]): Expr {
    const { slots, components } = this.quantity(text, ...others);
    if (slots.length === 0) return components[0];
    throw new InputError(`"${text}" has free indices; name one component, as in gamma_xx`);
  }

  /** How fast a field leaves through a distant boundary. */
  speedOf({ name }: Field): number {
    const given = this.members.flatMap(({ set }) =>
      Object.entries(set.speeds ?? {}).filter(([field]) => field + (set.suffix ?? '') === name),
    );
    return given.at(-1)?.[1] ?? 1;
  }

  /** The power of 1/r with which a field decays, if its equations give one. */
  falloffOf({ name }: Field): number | undefined {
    return this.members
      .flatMap(({ set }) =>
        Object.entries(set.falloffs ?? {}).filter(([field]) => field + (set.suffix ?? '') === name),
      )
      .at(-1)?.[1];
  }

  isDamped({ name, components }: Field): boolean {
    if (components.some((part) => this.balanceLaws.get(part.name)?.reconstruction)) return false;
    if (this.sliceEquations.some((each) => each.name === name)) return false;
    return !this.members.some(({ set }) =>
      set.undamped?.some((field) => field + (set.suffix ?? '') === name),
    );
  }

  fieldsOf(member: Member): readonly Field[] {
    return this.scopes[this.members.indexOf(member)].fields;
  }

  private withoutTime({ slots, components }: Tensor): Tensor {
    return { slots, components: components.map((component) => this.eliminateTime(component)) };
  }

  private gather(operator: string): Map<string, Expr> {
    const sides = this.members.flatMap((member, at) =>
      this.onBehalfOf(member, () => {
        this.scopes[at].check([
          'dt',
          'implicit',
          'flux',
          'source',
          'project',
          'limit',
          ...SLICE_OPERATORS,
        ]);
        return [...this.scopes[at].equationsFor(operator)];
      }),
    );
    return new Map(sides);
  }

  /** A name that no member provides means that the members do not go together. */
  private onBehalfOf<Result>(member: Member, work: () => Result): Result {
    try {
      return work();
    } catch (error) {
      if (!(error instanceof Error) || error.name !== 'EquationError') throw error;
      const missing = /unknown name "([^"]+)"/.exec(error.message)?.[1];
      const others = this.members.filter((other) => other !== member);
      let cause = `in the equations of ${titleOf(member)}`;
      if (missing && Object.hasOwn(PROVIDERS, missing)) {
        throw located(
          new InputError(`${titleOf(member)} needs ${missing}; add ${PROVIDERS[missing]}`, [
            member.path,
          ]),
        );
      } else if (missing && others.length > 0) {
        cause = `${titleOf(member)} needs ${missing}, which is not provided by ${others.map(titleOf).join(' or ')}`;
      }
      throw located(new InputError(`${cause}: ${error.message}`, [member.path]));
    }
  }

  private rateOf(component: string, written: RHS): Expr {
    const rate = written.get(component);
    if (rate) return rate;
    const owns = (member: Member): boolean =>
      this.fieldsOf(member).some(({ components }) =>
        components.some(({ name }) => name === component),
      );
    const owner = this.members.find(owns) as Member;
    throw located(
      new InputError(`${titleOf(owner)} gives no equation for dt(${component})`, [owner.path]),
    );
  }

  private refuseClashes(summed: Environment): void {
    const owners = new Map<string, Member>();
    const isSummed = new Set([...summed.names()].map((key) => key.join('/')));
    this.members.forEach((member, at) => {
      for (const [name, rank] of this.scopes[at].exports.names()) {
        const key = `${name}/${rank}`;
        if (isSummed.has(key) && member.kind === 'matter') continue;
        const rival = owners.get(key);
        if (rival || isSummed.has(key)) {
          const first = rival ? titleOf(rival) : 'the stress-energy tensor';
          const paths = [member.path, ...(rival ? [rival.path] : [])];
          throw located(
            new InputError(`${first} and ${titleOf(member)} both define ${name}`, paths),
          );
        }
        owners.set(key, member);
      }
    });
  }
}

function timeEliminator(rates: RHS): Rewrite {
  const pending = new Set<Expr>();
  return rewriter((node, rewrite) => {
    if (node.op !== 'field' || node.derivative[TIME_AXIS] === 0) return undefined;
    const rate = rates.get(node.name);
    if (!rate) return undefined;
    if (pending.has(node)) throw new InputError(`dt(${node.name}) is given in terms of itself`);
    pending.add(node);
    const [x, y, z, t] = node.derivative;
    return rewrite(partialOfOrders(rate, [x, y, z, t - 1]));
  });
}
