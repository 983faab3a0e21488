import { definePlugin } from '@lapse/core';
import { carpet } from './carpet/carpet.js';
import { checkpoint } from './checkpoint/checkpoint.js';
import { vtkhdf } from './fields/vtkhdf.js';
import { series } from './series.js';
import { particles } from './fields/particles.js';

export { newestCheckpoint } from './checkpoint/folder.js';
export { carpet, checkpoint, particles, series, vtkhdf };

export default definePlugin({
  name: '@lapse/output',
  components: [checkpoint, series, vtkhdf, carpet, particles],
});
