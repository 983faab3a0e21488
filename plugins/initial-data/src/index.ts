import { definePlugin } from '@lapse/core';
import { brill } from './brill.js';
import { brillLindquist } from './brill-lindquist.js';
import { flat } from './flat.js';
import { fourMetric, sliceOf } from './four-metric.js';
import { gowdy } from './gowdy.js';
import { hyperboloidalBowenYork } from './hyperboloidal/bowen-york.js';
import { cmcSchwarzschild } from './hyperboloidal/schwarzschild.js';
import { kerrSchild } from './kerr-schild.js';
import { gaugeWave, linearWave } from './plane-waves.js';
import { punctures } from './punctures/punctures.js';
import { quasiCircular } from './punctures/quasi-circular.js';
import { weberWheeler } from './weber-wheeler.js';
import { firstCone } from './null-cone.js';
import { perturbedSlice } from './perturbed-slice.js';
import { kerr } from './kerr.js';

export {
  brill,
  brillLindquist,
  cmcSchwarzschild,
  firstCone,
  flat,
  fourMetric,
  gaugeWave,
  gowdy,
  hyperboloidalBowenYork,
  kerr,
  kerrSchild,
  linearWave,
  perturbedSlice,
  punctures,
  quasiCircular,
  sliceOf,
  weberWheeler,
};

export default definePlugin({
  name: '@lapse/initial-data',
  components: [
    flat,
    brillLindquist,
    punctures,
    quasiCircular,
    brill,
    kerrSchild,
    fourMetric,
    gaugeWave,
    linearWave,
    gowdy,
    weberWheeler,
    firstCone,
    perturbedSlice,
    cmcSchwarzschild,
    hyperboloidalBowenYork,
    kerr,
  ],
});
