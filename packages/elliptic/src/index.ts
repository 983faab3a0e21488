export { ellipticHook, type GridProblem } from './multigrid/hook.js';
export { axialChart, radialChart, sphericalChart, type Chart } from './spectral/charts.js';
export { followSpectral, type Continuation } from './spectral/continuation.js';
export type { SpectralSolution } from './spectral/solution.js';
export { solveSpectral } from './spectral/solve.js';
export type { Patchwork } from './spectral/patchwork.js';
export type {
  Eigenvalue,
  PatchworkProblem,
  SpectralDomain,
  SpectralProblem,
} from './spectral/problem.js';
export { shellChart, twoCentreCharts } from './spectral/shells.js';
export { bisphericalCharts, pointsWithin, refitted, type Body } from './spectral/bispherical.js';
