/** Turns the right-hand side of a statement into components. */
import { christoffel, covariantDerivative, gradient, inverse, leviCivita } from '../geometry.js';
import { constant, divide, power, ZERO } from '../scalar/build.js';
import { advection } from '../scalar/derivative.js';
import type { Expr } from '../scalar/node.js';
import { didYouMean } from '../spelling.js';
import { SPHERE, sphereGradient } from '../sphere.js';
import { isSpinor, moveSpinorIndex, SPINOR } from '../spinors.js';
import { componentOf, mapTensor, SPACE, SPACETIME, type Space, type Tensor } from '../tensor.js';
import { builtinTensor, operators } from './builtins.js';
import type { BoundFunction } from './equations.js';
import { align, combine, contract, indexed, IndexError } from './indexed.js';
import { listIndices, plain, productOf, type Indexed, type Letter } from './indexed.js';
import { EquationError, type Source } from './source.js';
import type { Application, Index, Reference, Term } from './syntax.js';

/** What the names in a term mean. */
export interface Vocabulary {
  lookup(name: string, rank: number): Tensor | undefined;
  /** Every known name with its number of indices, for suggestions. */
  names(): Iterable<readonly [name: string, rank: number]>;
  functionNamed(name: string): BoundFunction | undefined;
  /** The space that an index letter ranges over; undefined for a fixed value such as `x`. */
  spaceOf(label: string): Space | undefined;
  /** The metric that moves indices of a space, and the name it was declared by. */
  metricOn(space: Space): { name: string; tensor: Tensor } | undefined;
  /** The metric that a named covariant derivative belongs to. */
  metricOfDerivative(name: string): Tensor | undefined;
}

const HIGHEST_RANK = 6;

const homeOf = (label: string): Space =>
  [SPACE, SPACETIME, SPHERE, SPINOR].find(({ labels }) => labels.includes(label)) ?? SPACE;

function cachedFor(compute: (metric: Tensor) => Tensor): (metric: Tensor) => Tensor {
  const known = new WeakMap<Tensor, Tensor>();
  return (metric) =>
    known.get(metric) ?? (known.set(metric, compute(metric)).get(metric) as Tensor);
}
const inverseOf = cachedFor(inverse);
const connectionOf = cachedFor(christoffel);

export class TermEvaluator {
  constructor(
    private readonly vocabulary: Vocabulary,
    private readonly source: Source,
  ) {}

  /** Runs `work`, reporting a misuse of indices at an offset of the source. */
  located<Result>(at: number, work: () => Result, prefix = ''): Result {
    try {
      return work();
    } catch (error) {
      if (!(error instanceof IndexError)) throw error;
      throw new EquationError(prefix + error.message, this.source, at);
    }
  }

  evaluate(term: Term): Indexed {
    return this.located(term.at, () => {
      switch (term.kind) {
        case 'number':
          return plain(constant(term.value));
        case 'reference':
          return this.reference(term);
        case 'application':
          return this.application(term);
        case 'sum':
          return this.sum(term.terms);
        case 'product':
          return this.product(term.factors);
        case 'power':
          return plain(
            power(this.scalar(term.base, 'a base'), this.scalar(term.exponent, 'a power')),
          );
      }
    });
  }

  scalar(term: Term, role: string): Expr {
    const { slots, components } = this.evaluate(term);
    if (slots.length === 0) return components[0];
    const reason = `${role} must be a scalar, but has free indices ${listIndices(slots)}`;
    throw new EquationError(reason, this.source, term.at);
  }

  /** An argument that is a tensor as a whole: a bare name, or a term with `rank` free indices. */
  whole(term: Term, rank: number): Tensor {
    return this.located(term.at, () => {
      if (term.kind === 'reference' && term.indices.length === 0) {
        return this.vocabulary.lookup(term.name, rank) ?? this.unknown(term.name, rank);
      }
      const value = this.evaluate(term);
      if (value.slots.length === rank) return value;
      throw new IndexError(`expected ${rank} free indices, found ${listIndices(value.slots)}`);
    });
  }

  argumentsOf({ name, args }: Application, least: number, most = least): readonly Term[] {
    if (args.length >= least && args.length <= most) return args;
    const wanted = least === most ? least : `${least} or ${most}`;
    throw new IndexError(`${name} takes ${wanted} argument(s), not ${args.length}`);
  }

  /** The metric of a space with both indices up or both down. */
  metric(space: Space, up: boolean): Tensor {
    const declared = this.vocabulary.metricOn(space);
    if (declared) return up ? inverseOf(declared.tensor) : declared.tensor;
    throw new IndexError(`this needs a metric on ${space.name}; declare one with "metric NAME"`);
  }

  /** Letters for indices as written; a fixed value counts as an index of the smallest space. */
  letters(indices: readonly Index[]): Letter[] {
    return indices.map((index) => ({
      ...index,
      space: this.vocabulary.spaceOf(index.label) ?? homeOf(index.label),
    }));
  }

  /** Gives a tensor the indices as written: raises or lowers, picks fixed values, and contracts. */
  attach(original: Tensor, indices: readonly Index[], name: string): Indexed {
    if (indices.length !== original.slots.length) {
      throw new IndexError(`${name} takes ${original.slots.length} indices, not ${indices.length}`);
    }
    const moved = indices.reduce((value, { up }, at) => this.move(value, at, up, name), original);
    const free: Letter[] = [];
    const pickers = indices.map(({ label, up }, at): ((index: number[]) => number) => {
      const { space: stored } = moved.slots[at];
      const space = this.vocabulary.spaceOf(label);
      const values = (space?.labels ?? [label]).map((value) => stored.labels.indexOf(value));
      if (values.includes(-1)) {
        const meaning = space ? `ranges over ${space.name}` : 'is a fixed value';
        throw new IndexError(
          `index ${label} ${meaning}, but ${name} has an index of ${stored.name}`,
        );
      }
      if (!space) return () => values[0];
      const position = free.push({ label, up, space }) - 1;
      return (index) => values[index[position]];
    });
    const picked = indexed(free, (...index) =>
      componentOf(moved, ...pickers.map((pick) => pick(index))),
    );
    return contract({ ...picked, advects: moved.advects });
  }

  private move(value: Tensor, position: number, up: boolean, name: string): Tensor {
    const slot = value.slots[position];
    if (slot.up === up) return value;
    if (isSpinor(slot.space)) return moveSpinorIndex(value, position);
    if (!this.vocabulary.metricOn(slot.space)) {
      throw new IndexError(
        `index ${position + 1} of ${name} is ${slot.up ? 'upper' : 'lower'}; ` +
          'to move it, declare a metric with "metric NAME"',
      );
    }
    const slots = value.slots.map((each, at) => ({ ...each, label: String(at) }));
    const wanted = slots.with(position, { ...slot, up, label: 'moved' });
    const metricSlots = [wanted[position], { ...slots[position], up }];
    const metric = { ...this.metric(slot.space, up), slots: metricSlots };
    return align(contract(metric, { ...value, slots }), wanted, ['', '']);
  }

  private reference({ name, indices, symmetries }: Reference): Indexed {
    if (symmetries.length > 0) {
      throw new IndexError('brackets on indices belong in "fields"; here use sym(…) or antisym(…)');
    }
    if (indices.length > HIGHEST_RANK) throw new IndexError(`more than ${HIGHEST_RANK} indices`);
    const letters = this.letters(indices);
    let value = this.vocabulary.lookup(name, indices.length) ?? builtinTensor(name, letters);
    if (!value && name === 'epsilon' && letters.length > 0) {
      value = leviCivita(this.metric(letters[0].space, false));
    }
    if (!value) return this.unknown(name, indices.length);
    const raisedMetric =
      indices.length === 2 &&
      indices.every(({ up }) => up) &&
      this.vocabulary.metricOn(value.slots[0].space)?.name === name;
    return this.attach(raisedMetric ? inverseOf(value) : value, indices, name);
  }

  private unknown(name: string, rank: number): never {
    const names = [...this.vocabulary.names()];
    const ranks = new Set(names.filter(([known]) => known === name).map(([, count]) => count));
    if (ranks.size > 0) {
      throw new IndexError(`${name} takes ${[...ranks].join(' or ')} indices, not ${rank}`);
    }
    const suggestion = didYouMean(
      name,
      names.map(([known]) => known),
    );
    throw new IndexError(`unknown name "${name}"${suggestion}`);
  }

  private application(application: Application): Indexed {
    const { name, before, after } = application;
    if (before.length > 0 && after.length === 0 && name !== 'sym' && name !== 'antisym') {
      if (before.length > HIGHEST_RANK) throw new IndexError(`more than ${HIGHEST_RANK} indices`);
      const subject = this.evaluate(this.argumentsOf(application, 1)[0]);
      return before.reduceRight((inner, index) => this.derivative(name, index, inner), subject);
    }
    const bound = this.vocabulary.functionNamed(name);
    if (bound) {
      const args = this.argumentsOf(application, bound.length);
      const value = bound(...args.map((arg) => this.scalar(arg, `an argument of ${name}`)));
      return this.attach(plain(value), after, name);
    }
    const operator = operators.get(name);
    if (operator) return operator(application, this);
    const hint =
      didYouMean(name, operators.keys()) || '; to multiply, put a space before the bracket';
    throw new IndexError(`unknown function "${name}"${hint}`);
  }

  private derivative(name: string, index: Index, subject: Indexed): Indexed {
    const [{ space }] = this.letters([index]);
    let result: Tensor;
    if (name === 'd') {
      result = gradient(subject, space);
    } else if (name === 'eth' && !this.vocabulary.metricOfDerivative(name)) {
      if (!space.labels.includes('θ'))
        throw new IndexError(`the index of eth must range over θ and φ, which ${space.name} lacks`);
      result = sphereGradient(subject, space, ZERO);
    } else {
      const metric =
        this.vocabulary.metricOfDerivative(name) ?? (name === 'D' && this.metric(space, false));
      if (!metric) {
        throw new IndexError(
          `unknown derivative "${name}"; to multiply, put a space before the bracket`,
        );
      }
      result = covariantDerivative(subject, connectionOf(metric));
      // A covariant derivative's own index is raised with its own metric.
      if (index.up) {
        const own = { ...this.vocabulary, metricOn: () => ({ name, tensor: metric }) };
        result = new TermEvaluator(own, this.source).move(result, 0, true, name);
      }
    }
    return this.attach(result, [index, ...subject.slots], name);
  }

  private sum(terms: Extract<Term, { kind: 'sum' }>['terms']): Indexed {
    const values = terms.map(({ term }) => this.evaluate(term));
    const sides: [string, string] = ['in the first term', 'in this one'];
    return combine(
      terms.map(({ sign, term }, at) => [
        sign,
        this.located(term.at, () => align(values[at], values[0].slots, sides)),
      ]),
    );
  }

  private product(factors: Extract<Term, { kind: 'product' }>['factors']): Indexed {
    const values: Indexed[] = [];
    for (const { divides, term } of factors) {
      const previous = values.at(-1);
      if (divides) {
        const numerator =
          previous?.slots.length === 0 ? (values.pop() as Indexed).components[0] : 1;
        values.push(plain(divide(numerator, this.scalar(term, 'a divisor'))));
      } else if (previous?.advects && differentiatesAlong(term, previous)) {
        const subject = this.evaluate(this.argumentsOf(term, 1)[0]);
        const transported = mapTensor(subject, (expr) => advection(previous.components, expr));
        values.splice(-1, 1, transported as Indexed);
      } else {
        values.push({ ...this.evaluate(term) });
      }
    }
    return productOf(values);
  }
}

/** Whether `term` is the `d_i(…)` of `beta^i d_i(…)`. */
function differentiatesAlong(term: Term, { slots }: Indexed): term is Application {
  if (term.kind !== 'application' || term.name !== 'd' || term.before.length !== 1) return false;
  return slots.length === 1 && !term.before[0].up && term.before[0].label === slots[0].label;
}
