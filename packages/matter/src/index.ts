import { definePlugin } from '@lapse/core';
import { fixedBackground } from './background.js';
import { reissnerNordstrom } from './data/reissner-nordstrom.js';
import { perfectFluid } from './fluid/perfect-fluid.js';
import { maxwell } from './maxwell.js';
import { complexScalar, scalar } from './scalar.js';

export { complexScalar, fixedBackground, maxwell, perfectFluid, reissnerNordstrom, scalar };

export default definePlugin({
  name: '@lapse/matter',
  components: [scalar, complexScalar, maxwell, perfectFluid, fixedBackground, reissnerNordstrom],
});
