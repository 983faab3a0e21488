/** Shared with the elliptic solvers and the command. It is no part of the public interface, and may change. */
export { Block } from './blocks/block.js';
export {
  cut,
  forEachPoint,
  intersect,
  pointsIn,
  sizeOf,
  tiles,
  triple,
  type Box,
} from './blocks/box.js';
export { latticeScalars, RESULT, Scheme, STATE } from './blocks/scheme.js';
export { foldRotations, reduceFields, type Symmetry } from './geometry/symmetry.js';
export { transformation } from './geometry/transform.js';
export { recycling } from './refined/recycling.js';
export type { Crew } from './split/crew.js';
export type { Portion } from './split/portion.js';
export type { Mesh } from './uniform/mesh.js';
export { UniformDomain } from './uniform/domain.js';
export { requireSymmetric } from './geometry/check-symmetry.js';
