import { definePlugin } from '@lapse/core';
import { cartesian } from './cartesian.js';
import { axisymmetric, spherical } from './symmetric.js';
import { interval } from './interval.js';

export { Block } from './blocks/block.js';
export { forEachPoint, pointsIn, sizeOf, tiles, triple, type Box } from './blocks/box.js';
export { latticeScalars, RESULT, Scheme, STATE } from './blocks/scheme.js';
export { foldRotations, reduceFields, type Symmetry } from './geometry/symmetry.js';
export { transformation } from './geometry/transform.js';
export type { Mesh } from './uniform/mesh.js';
export { UniformDomain } from './uniform/domain.js';
export { axisymmetric, cartesian, spherical, interval };

export default definePlugin({
  name: '@lapse/grids',
  components: [cartesian, spherical, axisymmetric, interval],
});
