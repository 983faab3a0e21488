/**
 * The principal part of a system of any order. Each field gets a weight, the number of derivatives
 * that it stands for: 0 for γ and 1 for K, say. In the equation of a field of weight w, the k-th
 * derivative of a field of weight w′ is principal if k + w′ = w + 1 (Leray 1953).
 */
import { InputError, type RHS, type System } from '@lapse/core';
import {
  derivation,
  leavesOf,
  multiply,
  power,
  ZERO,
  type Expr,
  type ExprOf,
  type Field,
} from '@lapse/tensor';

export type Evolved = Pick<System, 'fields' | 'rates' | 'members' | 'fieldsOf'>;

/** The equation of `target` holds derivatives of `source` up to `order`. */
interface Coupling {
  readonly target: Field;
  readonly source: Field;
  readonly order: number;
}

const orderOf = ({ derivative: [x, y, z] }: ExprOf<'field'>): number => x + y + z;

function couplingsOf({ fields, rates }: Evolved, owners: Map<string, Field>): Coupling[] {
  return fields.flatMap((target) => {
    const orders = new Map<Field, number>();
    const sides = target.components.flatMap(({ name }) => rates.get(name) ?? []);
    for (const leaf of leavesOf(sides, 'field')) {
      const source = owners.get(leaf.name);
      if (source) orders.set(source, Math.max(orders.get(source) ?? 0, orderOf(leaf)));
    }
    return [...orders].map(([source, order]) => ({ target, source, order }));
  });
}

/** The couplings that are principal under the least weights that admit them all. */
function tightCouplings(fields: readonly Field[], couplings: readonly Coupling[]): Coupling[] {
  const weights = new Map<Field, number>();
  const weightOf = (field: Field): number => weights.get(field) ?? 0;
  const excess = ({ target, source, order }: Coupling): number =>
    order + weightOf(source) - weightOf(target) - 1;
  for (;;) {
    const broken = couplings.find((coupling) => excess(coupling) > 0);
    if (!broken) return couplings.filter((coupling) => excess(coupling) === 0);
    const weight = weightOf(broken.target) + excess(broken);
    if (weight > couplings.reduce((total, { order }) => total + order, fields.length)) {
      throw new InputError(
        `the system has no characteristic speeds: through dt(${broken.target.name}) it is of ` +
          'higher order in space than in time, as diffusion is',
      );
    }
    weights.set(broken.target, weight);
  }
}

function feeds(from: Field, to: Field, couplings: readonly Coupling[]): boolean {
  const reached = new Set([from]);
  for (const field of reached)
    for (const { source, target } of couplings) if (source === field) reached.add(target);
  return reached.has(to);
}

export class PrincipalPart {
  private readonly owners: Map<string, Field>;
  private readonly couplings: readonly Coupling[];

  constructor(private readonly system: Evolved) {
    const { fields, members } = system;
    this.owners = new Map(
      fields.flatMap((field) => field.components.map(({ name }) => [name, field] as const)),
    );
    const tight = tightCouplings(fields, couplingsOf(system, this.owners));
    const matterOf = (field: Field): unknown =>
      members.find((each) => each.kind === 'matter' && system.fieldsOf(each).includes(field));
    // Geometry is only a coefficient for matter, and a field without a principal part for any
    // other, unless the coupling runs both ways.
    this.couplings = tight.filter(({ target, source }) => {
      const isActive = tight.some((other) => other.target === source);
      return (isActive && matterOf(target) === matterOf(source)) || feeds(target, source, tight);
    });
  }

  /** The fields whose equations have principal terms. */
  get fields(): Field[] {
    return this.system.fields.filter((field) => this.couplings.some((c) => c.target === field));
  }

  /** The symbol along a covector, times a vector of amplitudes. Its eigenvalues are −speeds. */
  apply(covector: readonly Expr[], amplitudes: RHS): RHS {
    const linearisations = new Map<string, (rate: Expr) => Expr>();
    const rows = this.system.fields.flatMap((target) => {
      const own = this.couplings.filter((coupling) => coupling.target === target);
      const key = own.map(({ source, order }) => `${source.components[0].name} ${order}`).join();
      const linearise =
        linearisations.get(key) ??
        derivation((leaf) => {
          if (leaf.op !== 'field') return ZERO;
          const source = this.owners.get(leaf.name);
          if (!own.some((each) => each.source === source && each.order === orderOf(leaf)))
            return ZERO;
          const wave = covector.map((part, axis) => power(part, leaf.derivative[axis]));
          return multiply(multiply(...wave), amplitudes.get(leaf.name) ?? ZERO);
        });
      linearisations.set(key, linearise);
      return target.components.map(
        ({ name }) => [name, linearise(this.system.rates.get(name) ?? ZERO)] as const,
      );
    });
    return new Map(rows);
  }
}
