import { definePlugin } from '@lapse/core';
import { weylMirror, weylRadiation } from './boundaries.js';
import { conformalField } from './formulation.js';
import { scri } from './scri.js';

export { conformalField, scri, weylMirror, weylRadiation };

export default definePlugin({
  name: '@lapse/conformal-field',
  components: [conformalField, weylRadiation, weylMirror, scri],
});
