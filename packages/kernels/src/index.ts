import type { Kernel } from './kernel.js';
import { emitC } from './native/emit-c.js';
import { schedule } from './schedule.js';

export {
  runOnce,
  type ArrayView,
  type Batch,
  type Call,
  type Engine,
  type Job,
  type Routine,
  type Scalars,
  type Storage,
} from './engine.js';
export {
  entry,
  lowPart,
  POSITION,
  scratch,
  type Assignment,
  type Kernel,
  type Pass,
  type Strides,
  type Triple,
} from './kernel.js';
export { Differences, ghostWidth, type DifferenceOptions } from './stencils/differences.js';
export { neighbourPasses, type Neighbour } from './stencils/neighbours.js';
export {
  advectionTerms,
  stencilPasses,
  type Dissipation,
  type StencilPasses,
} from './stencils/passes.js';
export { span, stencilWeights } from './stencils/weights.js';
export { rowWidth, tablePass, tableView, type TableAccess } from './tables.js';

/** A kernel as the C that the native back end compiles, for vectors of `lanes` doubles. */
export const showKernel = (kernel: Kernel, lanes = 4): string => emitC(schedule(kernel), lanes);
