import { definePlugin } from '@lapse/core';
import { geodesic, harmonicLapse, onePlusLog, shockAvoiding } from './lapse.js';
import { maximal } from './maximal.js';
import { asymptoticallyHarmonic, gammaDriver, harmonicShift, zeroShift } from './shift.js';
import { almostKillingLapse, almostKillingShift } from './almost-killing.js';

export {
  almostKillingLapse,
  almostKillingShift,
  asymptoticallyHarmonic,
  gammaDriver,
  geodesic,
  harmonicLapse,
  harmonicShift,
  maximal,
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
    maximal,
    zeroShift,
    harmonicShift,
    gammaDriver,
    asymptoticallyHarmonic,
    almostKillingLapse,
    almostKillingShift,
  ],
});
