import { definePlugin } from '@lapse/core';
import { constraints } from './constraints.js';
import { point } from './point.js';
import { error, reduce } from './reductions.js';

export { constraints, error, point, reduce };

export default definePlugin({
  name: '@lapse/analysis',
  components: [constraints, reduce, error, point],
});
