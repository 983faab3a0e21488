export { Chebyshev, chebyshevSum } from './chebyshev.js';
export { ConvergenceError } from './errors.js';
export { gmres, type GmresOptions, type GmresResult, type LinearMap } from './gmres.js';
export { factorise, leastSquares, solveLinear, type Factorisation } from './linear.js';
export { Matrix } from './matrix.js';
export {
  newton,
  newtonKrylov,
  type Linearisation,
  type NewtonOptions,
  type NewtonResult,
} from './newton.js';
export { integrateOde, type OdeProblem, type OdeSolution } from './ode.js';
export { gaussLegendre, integrate, type Quadrature } from './quadrature.js';
export { findRoot } from './roots.js';
export { addScaled, dot, maxNorm, norm } from './vectors.js';
export type { Complex, ComplexMatrix, ComplexVector } from './eigen/complex-matrix.js';
export { eigenpairNear, type Eigenpair } from './eigen/eigenpair.js';
export { eigenvalues } from './eigen/eigenvalues.js';
export { extrapolateToInfinity, fitPowerLaw, type PowerLawFit } from './fits/power-law.js';
export {
  fitSinusoids,
  type Signal,
  type Sinusoid,
  type SinusoidFit,
  type SinusoidOptions,
} from './fits/sinusoids.js';
export { sphereQuadrature, type SphereNode } from './sphere.js';
export { polarHarmonics, spinHarmonic } from './spin-harmonics.js';
export { preciseEigenvalues } from './eigen/precise.js';
export { complexOver, doubles, type Arithmetic } from './precision/arithmetic.js';
export { decimals } from './precision/decimals.js';
export { doubleDoubles, type DoubleDouble } from './precision/double-doubles.js';
export { fundamentalMatrix } from './fundamental-matrix.js';
