import { definePlugin } from '@lapse/core';
import { hyperboloidalPerturbation, hyperboloidalScalar } from './data.js';
import { hyperboloidalHarmonic } from './formulation.js';
import { trappedSphere } from './trapped-sphere.js';

export { hyperboloidalHarmonic, hyperboloidalPerturbation, hyperboloidalScalar, trappedSphere };

export default definePlugin({
  name: '@lapse/dual-foliation',
  components: [
    hyperboloidalHarmonic,
    hyperboloidalScalar,
    hyperboloidalPerturbation,
    trappedSphere,
  ],
});
