import { definePlugin } from '@lapse/core';
import { cartesian } from './cartesian.js';
import { axisymmetric, spherical } from './symmetric.js';
import { interval } from './interval.js';

export { axisymmetric, cartesian, spherical, interval };

export default definePlugin({
  name: '@lapse/grids',
  components: [cartesian, spherical, axisymmetric, interval],
});
