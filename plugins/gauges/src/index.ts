import { definePlugin } from '@lapse/core';
import { geodesic, harmonicLapse, onePlusLog, shockAvoiding } from './lapse.js';
import { asymptoticallyHarmonic, gammaDriver, harmonicShift, zeroShift } from './shift.js';

export {
  asymptoticallyHarmonic,
  gammaDriver,
  geodesic,
  harmonicLapse,
  harmonicShift,
  onePlusLog,
  shockAvoiding,
  zeroShift,
};

export default definePlugin({
  name: '@lapse/gauges',
  components: [
    geodesic,
    harmonicLapse,
    onePlusLog,
    shockAvoiding,
    zeroShift,
    harmonicShift,
    gammaDriver,
    asymptoticallyHarmonic,
  ],
});
