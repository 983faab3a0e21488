/** Gives equations their meaning. Names are evaluated when first used, so order does not matter. */
import { declareField, withIndices, type Field } from '../field.js';
import { ZERO } from '../scalar/build.js';
import { complexParts, fromParts } from '../scalar/complex.js';
import { fingerprint } from '../scalar/fingerprint.js';
import type { Expr } from '../scalar/node.js';
import { substituteFields } from '../scalar/derivative.js';
import { didYouMean } from '../spelling.js';
import { componentOf, shareComponents, tensor, type Space, type Tensor } from '../tensor.js';
import {
  bindingToTensor,
  STANDARD_LETTERS,
  type BoundFunction,
  type Equations,
  type Passage,
} from './equations.js';
import { align, IndexError } from './indexed.js';
import { parseTerm, type Dialect } from './parser.js';
import { partOf, PARTS } from './parts.js';
import { EquationError, type Source } from './source.js';
import type { Reference, Statement, Term } from './syntax.js';
import { TermEvaluator, type Vocabulary } from './terms.js';

/** Names that come from outside a set of equations. */
export type Environment = Pick<Vocabulary, 'lookup' | 'names'>;

export interface ScopeOptions {
  readonly environment?: Environment;
  /** Appended to the public names, so that the same equations can be used twice. */
  readonly suffix?: string;
  /** The vector field along which derivatives are upwinded. */
  readonly shift?: string;
}

interface Entry {
  readonly target: Reference;
  readonly passage: Passage;
  /** `field`, `complex`, `export`, `constraint`, or nothing for a private definition. */
  readonly role?: string;
  readonly term?: Term;
  value?: Tensor | 'pending';
}

/** `K` and `K_ij` are different things, so a name goes with its number of indices. */
const keyOf = (name: string, rank: number): string => `${name}/${rank}`;

export class Scope implements Environment {
  readonly fields: Field[] = [];
  private readonly entries = new Map<string, Entry>();
  private readonly statements: { statement: Statement; passage: Passage }[];
  private readonly suffix: string;

  constructor(
    equations: Equations,
    private readonly options: ScopeOptions = {},
  ) {
    this.suffix = options.suffix ?? '';
    this.statements = equations.passages.flatMap((passage) =>
      passage.statements.map((statement) => ({ statement, passage })),
    );
    for (const { statement, passage } of this.statements) {
      if (statement.kind === 'fields') {
        for (const target of statement.fields) {
          if (statement.complex) this.declareComplex(target, passage);
          else this.declare(target, statement.axial, passage);
        }
      } else if (statement.kind === 'definition') {
        const { target, modifier: role, value: term } = statement;
        this.enter({ target, passage, role, term });
      }
    }
  }

  /** A field or definition of these equations, private or not, by the name written in them. */
  lookup(name: string, rank: number): Tensor | undefined {
    const entry = this.entries.get(keyOf(name, rank));
    return entry && this.valueOf(entry);
  }

  names(): [string, number][] {
    return [...this.entries.values()].map(({ target }) => [target.name, target.indices.length]);
  }

  /** What other equations may read: fields, exports and constraints, with the suffix. */
  get exports(): Environment {
    const shared = [...this.entries.values()].filter(({ role }) => role);
    const nameOf = ({ target }: Entry): string => target.name + this.suffix;
    return {
      names: () => shared.map((entry) => [nameOf(entry), entry.target.indices.length]),
      lookup: (name, rank) => {
        const named = (wanted: string): Entry | undefined =>
          shared.find((e) => nameOf(e) === wanted && e.target.indices.length === rank);
        const entry = named(name);
        if (entry) return this.valueOf(entry);
        const part = PARTS.indexOf(name.slice(0, 2));
        const whole = part >= 0 ? named(name.slice(2)) : undefined;
        return whole && partOf(this.valueOf(whole), part);
      },
    };
  }

  /** The quantities marked `constraint`, by their public names. */
  constraints(): Map<string, Tensor> {
    const marked = [...this.entries.values()].filter(({ role }) => role === 'constraint');
    return new Map(marked.map((entry) => [entry.target.name + this.suffix, this.valueOf(entry)]));
  }

  /** Evaluates every definition and refuses equations with other operators than those given. */
  check(operators: readonly string[]): void {
    this.entries.forEach((entry) => this.valueOf(entry));
    for (const { statement, passage } of this.statements) {
      if (statement.kind !== 'equation' || operators.includes(statement.operator)) continue;
      const { operator, target } = statement;
      const reason = `"${operator}(…) =" has no meaning here${didYouMean(operator, operators)}`;
      throw new EquationError(reason, passage.source, target.at);
    }
  }

  /**
   * The right-hand sides of `operator(field) = …`, by independent component. The left must be one
   * of `fields`, by default those that these equations declare.
   */
  equationsFor(operator: string, fields: readonly Field[] = this.fields): Map<string, Expr> {
    const sides = new Map<string, Expr>();
    for (const { statement, passage } of this.statements) {
      if (statement.kind !== 'equation' || statement.operator !== operator) continue;
      const { target, value } = statement;
      const terms = this.evaluatorFor(passage);
      const label = `${operator}(${withIndices(target.name, [...target.indices])}): `;
      const record = (): void => {
        const has = (prefix: string): boolean =>
          fields.some(
            ({ name, slots }) =>
              name === prefix + target.name + this.suffix && slots.length === target.indices.length,
          );
        const isComplex = !has('') && PARTS.every(has);
        const parts = (isComplex ? PARTS : ['']).map((prefix) =>
          fieldNamed(fields, { ...target, name: prefix + target.name }, this.suffix),
        );
        const whole = assign(terms, target, value);
        const assigned = new Map(
          parts.flatMap((field, part) => [
            ...componentsFor(field, isComplex ? partOf(whole, part) : whole),
          ]),
        );
        if ([...assigned.keys()].some((name) => sides.has(name))) {
          throw new IndexError('this equation is given twice');
        }
        assigned.forEach((expr, name) => sides.set(name, expr));
      };
      terms.located(target.at, record, label);
    }
    return sides;
  }

  /** Evaluates one more term, such as a quantity named in a run file, among these names. */
  evaluate(text: string, dialect: Dialect = 'tensor'): Tensor {
    const source: Source = { text };
    const passage = { source, statements: [], bindings: {}, letters: {} };
    return this.evaluatorFor(passage).evaluate(parseTerm(source, dialect));
  }

  private declareComplex(target: Reference, passage: Passage): void {
    const [re, im] = PARTS.map(
      (prefix) => this.declare({ ...target, name: prefix + target.name }, false, passage).tensor,
    );
    const components = re.components.map((part, at) => fromParts([part, im.components[at]]));
    this.enter({ target, passage, role: 'complex', value: { ...re, components } });
  }

  private declare(target: Reference, axial: boolean, passage: Passage): Field {
    const slots = this.evaluatorFor(passage).letters(target.indices);
    const name = target.name + this.suffix;
    const field = declareField(name, slots, { symmetries: target.symmetries, axial });
    const advects = name === this.options.shift && slots.length === 1;
    this.fields.push(field);
    this.enter({ target, passage, role: 'field', value: { ...field.tensor, advects } });
    return field;
  }

  private enter(entry: Entry): void {
    const { name, indices, at } = entry.target;
    if (this.entries.has(keyOf(name, indices.length))) {
      throw new EquationError(`${name} is defined twice`, entry.passage.source, at);
    }
    this.entries.set(keyOf(name, indices.length), entry);
  }

  private valueOf(entry: Entry): Tensor {
    const { target, passage, term } = entry;
    if (entry.value === 'pending') {
      const reason = `${target.name} is defined in terms of itself`;
      throw new EquationError(reason, passage.source, target.at);
    }
    if (entry.value) return entry.value;
    entry.value = 'pending';
    const terms = this.evaluatorFor(passage);
    const label = `${withIndices(target.name, [...target.indices])}: `;
    try {
      const value = terms.located(target.at, () => assign(terms, target, term as Term), label);
      return (entry.value = { ...value, advects: target.name === this.options.shift });
    } finally {
      if (entry.value === 'pending') entry.value = undefined;
    }
  }

  private evaluatorFor({ source, bindings, letters }: Passage): TermEvaluator {
    const { environment } = this.options;
    const functionNamed = (name: string): BoundFunction | undefined =>
      Object.hasOwn(bindings, name) && typeof bindings[name] === 'function'
        ? bindings[name]
        : undefined;
    const bound = (name: string): Tensor | undefined =>
      Object.hasOwn(bindings, name) && !functionNamed(name)
        ? bindingToTensor(bindings[name])
        : undefined;
    const lookup = (name: string, rank: number): Tensor | undefined => {
      const given = bound(name);
      if (given?.slots.length === rank && !this.entries.has(keyOf(name, rank))) return given;
      return this.lookup(name, rank) ?? environment?.lookup(name, rank);
    };
    const spaceOf = (label: string): Space | undefined =>
      [...Object.entries(letters), ...Object.entries(STANDARD_LETTERS)].find(([group]) =>
        group.includes(label),
      )?.[1];
    const metricNamed = ({ name }: Reference): Tensor => {
      const metric = lookup(name, 2);
      if (metric?.slots.every(({ up }) => !up)) return metric;
      throw new IndexError(`the metric ${name} must be a tensor with two lower indices`);
    };
    const vocabulary: Vocabulary = {
      lookup,
      spaceOf,
      functionNamed,
      names: () => [
        ...this.names(),
        ...Object.keys(bindings).map((name) => [name, bound(name)?.slots.length ?? 0] as const),
        ...(environment?.names() ?? []),
      ],
      metricOn: (space) => {
        for (const { statement } of this.statements) {
          if (statement.kind !== 'metric') continue;
          const { name, indices } = statement.metric;
          // Deciding by the declared indices spares evaluating a metric that is not needed.
          const declared = spaceOf(indices[0]?.label ?? 'i');
          if (declared?.name === space.name) return { name, tensor: metricNamed(statement.metric) };
        }
        return undefined;
      },
      metricOfDerivative: (name) => {
        for (const { statement } of this.statements) {
          if (statement.kind !== 'derivative' || statement.name !== name) continue;
          return metricNamed(statement.metric);
        }
        return undefined;
      },
    };
    return new TermEvaluator(vocabulary, source);
  }
}

/** The value of `target = term`, with its indices in the order on the left. */
function assign(terms: TermEvaluator, target: Reference, term: Term): Tensor {
  const slots = terms.letters(target.indices);
  if (new Set(slots.map(({ label }) => label)).size < slots.length) {
    throw new IndexError('an index on the left is repeated');
  }
  if (term.kind === 'number' && term.value === 0) return tensor(slots, () => ZERO);
  return shareComponents(align(terms.evaluate(term), slots, ['on the left', 'on the right']));
}

function fieldNamed(fields: readonly Field[], { name, indices }: Reference, suffix: string): Field {
  const found = fields.find((f) => f.name === name + suffix && f.slots.length === indices.length);
  if (found) return found;
  const others = fields.map((field) => field.name).filter((other) => other !== name);
  throw new IndexError(`no such field is declared${didYouMean(name, others)}`);
}

/** A tensor's values for the independent components of a field, whose shape it must have. */
export function componentsFor(field: Field, value: Tensor): Map<string, Expr> {
  const fits = field.slots.every(
    (slot, at) => slot.up === value.slots[at].up && slot.space.name === value.slots[at].space.name,
  );
  if (!fits) throw new IndexError(`the indices are not placed as in the field ${field.name}`);
  if (value.components.some((expr) => complexParts(expr)[1] !== ZERO))
    throw new IndexError(`the value is complex, but ${field.name} is real; use "complex fields"`);
  const assigned = new Map(
    field.components.map(({ name, index }) => [name, componentOf(value, ...index)]),
  );
  const implied = field.tensor.components.map(substituteFields((name) => assigned.get(name)));
  if (implied.some((expr, at) => fingerprint(expr) !== fingerprint(value.components[at]))) {
    throw new IndexError(`the value lacks the index symmetry of ${field.name}; use sym(…)`);
  }
  return assigned;
}

/** Looks names up in each environment in turn. */
export const chain = (...environments: Environment[]): Environment => ({
  names: () => environments.flatMap((environment) => [...environment.names()]),
  lookup(name, rank) {
    for (const environment of environments) {
      const found = environment.lookup(name, rank);
      if (found) return found;
    }
    return undefined;
  },
});
