import { definePlugin } from '@lapse/core';
import { chebyshev, vertex } from './grids.js';
import { spectrum } from './spectrum/task.js';
import { spectralShell } from './shell/grid.js';

export { harmonicOf, lineProbes, radialProbes, type RadialProbes } from './modes.js';
export { chebyshev, spectralShell, spectrum, vertex };

export default definePlugin({
  name: '@lapse/spectral',
  components: [chebyshev, vertex, spectrum, spectralShell],
});
