export { backendGap } from './back-ends.js';
export { convergenceOrder } from './convergence.js';
export { exactResiduals } from './exact-solution.js';
export { covariantResiduals, einsteinResiduals } from './field-equations.js';
export { seededRandom } from './random.js';
export { symbolicSetup } from './symbolic.js';
