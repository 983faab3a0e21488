/** Index algebra: tensors whose slots carry letters, summed by Einstein's convention. */
import { linear, multiply, sum } from '../scalar/build.js';
import type { Expr } from '../scalar/node.js';
import {
  componentOf,
  indexValues,
  rangeOf,
  shareComponents,
  tensor,
  type Slot,
  type Tensor,
} from '../tensor.js';

export interface Letter extends Slot {
  readonly label: string;
}

export interface Indexed extends Tensor {
  readonly slots: readonly Letter[];
}

/** A mistake in the use of indices. The evaluator adds where it was written. */
export class IndexError extends Error {}

/** The work grows exponentially with the first of these, and factorially with the second. */
const [MOST_FREE, MOST_PERMUTED] = [8, 6];

export const plain = (value: Expr): Indexed => ({ slots: [], components: [value] });

export const indexed = (slots: readonly Letter[], valueAt: (...index: number[]) => Expr): Indexed =>
  tensor(slots, valueAt) as Indexed;

export const listIndices = (slots: readonly Letter[]): string =>
  slots.map(({ label }) => label).join(', ') || 'none';

/** Reads a term's component from the values of `letters`, which include all of its own. */
function reader(term: Indexed, letters: readonly Letter[]): (index: number[]) => Expr {
  const positions = term.slots.map(({ label }) => letters.findIndex((l) => l.label === label));
  return (index) => componentOf(term, ...positions.map((position) => index[position]));
}

function splitIndices(slots: readonly Letter[]): { free: Letter[]; summed: Letter[] } {
  const free: Letter[] = [];
  const summed: Letter[] = [];
  for (const [label, uses] of groupByLabel(slots)) {
    if (uses.length > 2) throw new IndexError(`index ${label} appears ${uses.length} times`);
    if (uses.length === 2 && uses[0].up === uses[1].up) {
      const position = uses[0].up ? 'upper' : 'lower';
      throw new IndexError(`index ${label} is ${position} twice; a sum needs one up and one down`);
    }
    (uses.length === 1 ? free : summed).push(uses[0]);
  }
  return { free, summed };
}

function groupByLabel(slots: readonly Letter[]): Map<string, Letter[]> {
  const groups = new Map<string, Letter[]>();
  for (const slot of slots) groups.set(slot.label, [...(groups.get(slot.label) ?? []), slot]);
  return groups;
}

/** Multiplies terms out and sums over their repeated indices. */
export function contract(...terms: Indexed[]): Indexed {
  const { free, summed } = splitIndices(terms.flatMap((term) => term.slots));
  if (free.length > MOST_FREE) throw new IndexError(`more than ${MOST_FREE} free indices`);
  if (terms.length === 1 && summed.length === 0) return terms[0];
  const readers = terms.map((term) => reader(term, [...free, ...summed]));
  const dummies = indexValues(summed);
  const result = indexed(free, (...index) =>
    sum(dummies.map((dummy) => multiply(...readers.map((read) => read([...index, ...dummy]))))),
  );
  return shareComponents(result) as Indexed;
}

/** The number of multiplications that contracting two terms takes. */
function costOf(a: Indexed, b: Indexed): number {
  const letters = [...groupByLabel([...a.slots, ...b.slots]).values()];
  return letters.reduce((cost, [slot]) => cost * rangeOf(slot), 1);
}

/** A product of any number of factors, contracted two at a time, the cheapest pair first. */
export function productOf(factors: readonly Indexed[]): Indexed {
  splitIndices(factors.flatMap((factor) => factor.slots));
  const scalars = factors.filter((factor) => factor.slots.length === 0);
  let rest = factors.filter((factor) => factor.slots.length > 0);
  while (rest.length > 1) {
    const pairs = rest.flatMap((a, at) => rest.slice(at + 1).map((b) => [a, b]));
    const linked = pairs.filter(([a, b]) =>
      a.slots.some(({ label }) => b.slots.some((other) => other.label === label)),
    );
    const [a, b] = (linked.length > 0 ? linked : pairs).reduce((best, pair) =>
      costOf(pair[0], pair[1]) < costOf(best[0], best[1]) ? pair : best,
    );
    rest = rest.flatMap((term) => (term === a ? [contract(a, b)] : term === b ? [] : [term]));
  }
  const scale = plain(multiply(...scalars.map((factor) => factor.components[0])));
  return rest.length === 0 ? scale : contract(scale, rest[0]);
}

/** Puts a term's indices in the order of `slots`; `sides` names the two for a mismatch. */
export function align(term: Indexed, slots: readonly Letter[], sides: [string, string]): Indexed {
  const twinOf = ({ label }: Letter): Letter | undefined =>
    term.slots.find((slot) => slot.label === label);
  if (slots.length !== term.slots.length || !slots.every(twinOf)) {
    throw new IndexError(
      `free indices are ${listIndices(slots)} ${sides[0]} but ${listIndices(term.slots)} ${sides[1]}`,
    );
  }
  const moved = slots.find((slot) => twinOf(slot)?.up !== slot.up);
  if (moved) {
    const [here, there] = moved.up ? ['upper', 'lower'] : ['lower', 'upper'];
    throw new IndexError(`index ${moved.label} is ${here} ${sides[0]} but ${there} ${sides[1]}`);
  }
  const read = reader(term, slots);
  return indexed(slots, (...index) => read(index));
}

/** Σ weight × term, for terms with the same indices in the same order. */
export function combine(terms: readonly (readonly [number, Indexed])[]): Indexed {
  const [[, { slots, components }]] = terms;
  return {
    slots,
    components: components.map((_, at) =>
      linear(terms.map(([weight, term]) => [weight, term.components[at]])),
    ),
  };
}

function permutations<Item>(items: readonly Item[]): [sign: number, order: Item[]][] {
  if (items.length === 0) return [[1, []]];
  return items.flatMap((item, at) =>
    permutations(items.toSpliced(at, 1)).map(([sign, rest]): [number, Item[]] => [
      sign * (-1) ** at,
      [item, ...rest],
    ]),
  );
}

/** The symmetric (+1) or antisymmetric (−1) part in the given indices, with weight 1/n!. */
export function symmetrise(term: Indexed, labels: readonly string[], parity: 1 | -1): Indexed {
  const missing = labels.find((label) => !term.slots.some((slot) => slot.label === label));
  if (missing) throw new IndexError(`index ${missing} is not free in the bracket`);
  if (labels.length > MOST_PERMUTED)
    throw new IndexError(`more than ${MOST_PERMUTED} indices to permute`);
  const orders = permutations(labels);
  const total = combine(
    orders.map(([sign, order]) => {
      const slots = term.slots.map((slot) => ({
        ...slot,
        label: order[labels.indexOf(slot.label)] ?? slot.label,
      }));
      const swapped = align({ ...term, slots }, term.slots, ['in the term', 'once swapped']);
      return [parity < 0 ? sign : 1, swapped];
    }),
  );
  return combine([[1 / orders.length, total]]);
}
