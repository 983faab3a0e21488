export { componentName, declareField, type Field, type FieldComponent } from './field.js';
export {
  equations,
  joinEquations,
  parseEquations,
  showEquations,
  type Binding,
  type Bindings,
  type Equations,
} from './language/equations.js';
export { environmentOf, formula } from './language/formula.js';
export { chain, componentsFor, Scope, type Environment } from './language/scope.js';
export { EquationError } from './language/source.js';
export {
  add,
  advect,
  AXIS_NAMES,
  call,
  constant,
  coordinates,
  divide,
  element,
  field,
  linear,
  multiply,
  negate,
  ONE,
  power,
  splitCoefficient,
  subtract,
  sum,
  symbol,
  TIME_AXIS,
  ZERO,
} from './scalar/build.js';
export { complexParts, IMAGINARY_UNIT } from './scalar/complex.js';
export {
  derivation,
  partial,
  partialOfOrders,
  substituteFields,
  withRespectTo,
} from './scalar/derivative.js';
export { evaluate, evaluator, type Evaluator, type Leaf } from './scalar/evaluate.js';
export { asFraction } from './scalar/fingerprint.js';
export { implementations } from './scalar/functions.js';
export type { DerivativeOrders, Expr, ExprOf, FunctionName } from './scalar/node.js';
export { show } from './scalar/show.js';
export { leavesOf, memoised, nodesOf, rewriter, type Rewrite } from './scalar/traverse.js';
export { didYouMean } from './spelling.js';
export { POLAR_SINE, spinWeightOf } from './sphere.js';
export { SPINOR } from './spinors.js';
export {
  componentOf,
  indexValues,
  LOWER,
  mapTensor,
  scalar,
  SPACE,
  SPACETIME,
  tensor,
  UPPER,
  type Slot,
  type Space,
  type Tensor,
} from './tensor.js';
