import { definePlugin } from '@lapse/core';
import { horizon } from './horizon.js';
import { adm, misnerSharp } from './masses.js';

export { admMassAt, hawkingMassAt } from './masses.js';
export { horizonOfData, type DataHorizon, type DataSlice } from './of-data.js';
export { holdsSphere } from './spheres.js';
export { adm as admIntegrals, horizon, misnerSharp };

export default definePlugin({ name: '@lapse/horizons', components: [horizon, adm, misnerSharp] });
