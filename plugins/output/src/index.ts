import { definePlugin } from '@lapse/core';
import { checkpoint } from './checkpoint/checkpoint.js';
import { vtkhdf } from './fields/vtkhdf.js';
import { series } from './series.js';

export { newestCheckpoint } from './checkpoint/folder.js';
export { checkpoint, series, vtkhdf };

export default definePlugin({
  name: '@lapse/output',
  components: [checkpoint, series, vtkhdf],
});
