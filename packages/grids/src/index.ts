import { definePlugin } from '@lapse/core';
import { cartesian } from './cartesian.js';
import { axisymmetric, spherical } from './symmetric.js';

export { UniformDomain } from './uniform/domain.js';
export { axisymmetric, cartesian, spherical };

export default definePlugin({
  name: '@lapse/grids',
  components: [cartesian, spherical, axisymmetric],
});
