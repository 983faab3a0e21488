export { ellipticHook, type GridProblem } from './multigrid/hook.js';
export { axialChart, radialChart, sphericalChart, type Chart } from './spectral/charts.js';
export { followSpectral, type Continuation } from './spectral/continuation.js';
export type { SpectralSolution } from './spectral/solution.js';
export { solveSpectral, type Eigenvalue, type SpectralProblem } from './spectral/solve.js';
