import { definePlugin } from '@lapse/core';
import { brillLindquist } from './brill-lindquist.js';
import { flat } from './flat.js';
import { fourMetric, sliceOf } from './four-metric.js';
import { gowdy } from './gowdy.js';
import { kerrSchild } from './kerr-schild.js';
import { gaugeWave, linearWave } from './plane-waves.js';

export { brillLindquist, flat, fourMetric, gaugeWave, gowdy, kerrSchild, linearWave, sliceOf };

export default definePlugin({
  name: '@lapse/initial-data',
  components: [flat, brillLindquist, kerrSchild, fourMetric, gaugeWave, linearWave, gowdy],
});
