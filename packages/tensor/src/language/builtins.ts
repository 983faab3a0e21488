/** The functions, tensors and operators that every equation may use. */
import * as geometry from '../geometry.js';
import {
  call,
  constant,
  coordinates,
  multiply,
  negate,
  sum,
  TIME_AXIS,
  ZERO,
} from '../scalar/build.js';
import { complexParts, fromParts, IMAGINARY_UNIT } from '../scalar/complex.js';
import { partial } from '../scalar/derivative.js';
import { implementations } from '../scalar/functions.js';
import type { Expr, FunctionName } from '../scalar/node.js';
import { eth } from '../sphere.js';
import { hermitianConjugate, isSpinor, pauliMatrices } from '../spinors.js';
import { mapTensor, scalar, tensor, type Tensor } from '../tensor.js';
import { combine, contract, IndexError, symmetrise } from './indexed.js';
import type { Indexed, Letter } from './indexed.js';
import type { Application } from './syntax.js';
import type { TermEvaluator } from './terms.js';

type Operator = (application: Application, terms: TermEvaluator) => Indexed;

/** Names with a meaning of their own; `slots` are the indices as written. */
export function builtinTensor(name: string, slots: readonly Letter[]): Tensor | undefined {
  if (slots.length === 0) {
    if (name === 'pi' || name === 'π') return scalar(constant(Math.PI));
    if (name === 'I') return scalar(IMAGINARY_UNIT);
    if (name === 'r') {
      return scalar(call('sqrt', sum(coordinates.slice(0, 3).map((x) => multiply(x, x)))));
    }
    const coordinate = coordinates.find((x) => x.op === 'symbol' && x.name === name);
    return coordinate && scalar(coordinate);
  }
  // Cartesian coordinates and the flat metric read the same with indices up or down.
  if (name === 'x' && slots.length === 1) return tensor(slots, (i) => coordinates[i]);
  if (name === 'delta' && slots.length === 2) {
    const label = (at: number, value: number): string => slots[at].space.labels[value];
    return tensor(slots, (i, j) => constant(label(0, i) === label(1, j) ? 1 : 0));
  }
  if (name === 'levi' && slots.length === slots[0].space.labels.length) {
    return geometry.permutationSymbol(slots);
  }
  if (name === 'epsilon' && slots.length === 2 && isSpinor(slots[0].space)) {
    return geometry.permutationSymbol(slots.map((slot) => ({ ...slot, up: false })));
  }
  return name === 'pauli' && slots.length === 3 ? pauliMatrices(slots[0]) : undefined;
}

const ARITIES: Partial<Record<FunctionName, number>> = {
  pow: 2,
  atan2: 2,
  min: 2,
  max: 2,
  less: 4,
};

const scalarFunction =
  (name: FunctionName): Operator =>
  (application, terms) => {
    const args = terms.argumentsOf(application, ARITIES[name] ?? 1);
    const values = args.map((arg) => terms.scalar(arg, `an argument of ${name}`));
    return terms.attach(scalar(call(name, ...values)), application.after, name);
  };

/** A function of a whole rank-two tensor, given by name: `inverse(g)^ij`. */
const matrixFunction =
  (compute: (matrix: Tensor, application: Application) => Tensor | Expr): Operator =>
  (application, terms) => {
    const result = compute(terms.whole(terms.argumentsOf(application, 1)[0], 2), application);
    const value = 'slots' in result ? result : scalar(result);
    return terms.attach(value, application.after, `${application.name}(…)`);
  };

const symmetricPart =
  (parity: 1 | -1): Operator =>
  (application, terms) => {
    const inner = terms.evaluate(terms.argumentsOf(application, 1)[0]);
    const chosen = application.before.length > 0 ? application.before : inner.slots;
    return symmetrise(
      inner,
      chosen.map(({ label }) => label),
      parity,
    );
  };

const tracefree: Operator = (application, terms) => {
  const inner = terms.evaluate(terms.argumentsOf(application, 1)[0]);
  const [i, j] = inner.slots;
  if (inner.slots.length !== 2 || i.up !== j.up || i.space.name !== j.space.name) {
    throw new IndexError('tracefree needs two free indices, both lower or both upper');
  }
  const dual = inner.slots.map((slot) => ({ ...slot, up: !slot.up }));
  const trace = contract({ ...terms.metric(i.space, !i.up), slots: dual }, inner);
  const pureTrace = contract(trace, { ...terms.metric(i.space, i.up), slots: inner.slots });
  return combine([
    [1, inner],
    [-1 / i.space.labels.length, pureTrace],
  ]);
};

const lie: Operator = (application, terms) => {
  const [vector, subject, weight] = terms.argumentsOf(application, 2, 3);
  const along = terms.whole(vector, 1);
  if (!along.slots[0].up) throw new IndexError('a Lie derivative needs a vector, with index up');
  const density = weight && terms.scalar(weight, 'a density weight');
  return geometry.lieDerivative(along, terms.evaluate(subject), density) as Indexed;
};

const timeDerivative: Operator = (application, terms) =>
  mapTensor(terms.evaluate(terms.argumentsOf(application, 1)[0]), (expr) =>
    partial(expr, TIME_AXIS),
  ) as Indexed;

const fromComplex =
  (combine: (re: Expr, im: Expr) => Expr): Operator =>
  (application, terms) =>
    mapTensor(terms.evaluate(terms.argumentsOf(application, 1)[0]), (expr) =>
      combine(...complexParts(expr)),
    ) as Indexed;

const hat: Operator = (application, terms) =>
  hermitianConjugate(terms.evaluate(terms.argumentsOf(application, 1)[0])) as Indexed;

/** The second argument is a spin weight that the free indices do not show. */
const spinOperator =
  (sign: 1 | -1): Operator =>
  (application, terms) => {
    const [subject, weight] = terms.argumentsOf(application, 1, 2);
    const further = weight ? terms.scalar(weight, 'a spin weight') : ZERO;
    return eth(terms.evaluate(subject), sign, further) as Indexed;
  };

const publicFunctions = (Object.keys(implementations) as FunctionName[]).filter(
  (name) => name !== 'advect' && name !== 'reciprocal',
);

export const operators: ReadonlyMap<string, Operator> = new Map([
  ...publicFunctions.map((name): [string, Operator] => [name, scalarFunction(name)]),
  ['det', matrixFunction(geometry.determinant)],
  ['inverse', matrixFunction(geometry.inverse)],
  [
    'christoffel',
    matrixFunction((metric, { after }) =>
      after[0]?.up === false ? geometry.christoffelFirstKind(metric) : geometry.christoffel(metric),
    ),
  ],
  ['riemann', matrixFunction(geometry.riemann)],
  ['ricci', matrixFunction(geometry.ricci)],
  ['sym', symmetricPart(1)],
  ['antisym', symmetricPart(-1)],
  ['tracefree', tracefree],
  ['Lie', lie],
  ['dt', timeDerivative],
  ['hat', hat],
  ['eth', spinOperator(1)],
  ['ethbar', spinOperator(-1)],
  ['re', fromComplex((re) => re)],
  ['im', fromComplex((_, im) => im)],
  ['conj', fromComplex((re, im) => fromParts([re, negate(im)]))],
]);
