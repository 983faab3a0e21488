import { definePlugin } from '@lapse/core';
import { fixedBackground } from './background.js';
import { reissnerNordstrom } from './data/reissner-nordstrom.js';
import { maxwell } from './maxwell.js';
import { complexScalar, scalar } from './scalar.js';

export { complexScalar, fixedBackground, maxwell, reissnerNordstrom, scalar };

export default definePlugin({
  name: '@lapse/matter',
  components: [scalar, complexScalar, maxwell, fixedBackground, reissnerNordstrom],
});
