/** Geodesics in 3+1 form, and the moments that they leave on the grid. */
import { equations, type Equations, type System } from '@lapse/core';

/** Moments per coordinate volume, which the particles deposit. */
export const momentEquations = (): Equations => equations`
  fields restDensity, energyDensity, momentumDensity_i, stressDensity_(ij)
  dt(restDensity) = 0
  dt(energyDensity) = 0
  dt(momentumDensity_i) = 0
  dt(stressDensity_ij) = 0

  volume = sqrt(det(gamma))
  export rho = energyDensity / volume
  export S_i = momentumDensity_i / volume
  export S_ij = stressDensity_ij / volume
`;

export const MOMENTS = ['restDensity', 'energyDensity', 'momentumDensity', 'stressDensity'];

/**
 * A formulation may leave out of its metric the parts that mix the azimuth with the other directions.
 * They act on the angular momentum as a field does on a charge, and it exports them as such.
 */
const twist = ({ environment }: System): Equations =>
  environment.lookup('twistE', 1)
    ? equations`twist_i = L (alpha twistE_i + alpha twistB_ij gamma^jk u_k / W)`
    : equations`twist_i = 0`;

/** `u_i` is the momentum per unit mass, and `m` the rest mass of a particle with all its images. */
export const geodesicEquations = (system: System): Equations => equations`
  ${twist(system)}
  fields X^i, u_i, m
  metric gamma

  G^ij = gamma^ij
  W = sqrt(1 + G^ij u_j u_i)
  L = X^x u_y - X^y u_x

  dt(X^i) = G^ij u_j alpha / W - beta^i
  dt(u_i) = d_i(beta^j) u_j - d_i(alpha) W - d_i(G^jk) u_j u_k alpha / (2 W) + twist_i

  deposit(restDensity) = m
  deposit(energyDensity) = m W
  deposit(momentumDensity_i) = m u_i
  deposit(stressDensity_ij) = m / W (u_i u_j)

  export restMass = m
  export energy = m (W alpha - beta^i u_i)
  export angularMomentum = m L
`;

export const clockEquations = (): Equations => equations`
  fields tau
  dt(tau) = alpha / W
`;

/**
 * Particles are seeded with orthonormal momenta, and with the distribution ψⁿ f times flat volumes,
 * where ψ¹² = det γ. The frame is the symmetric root of the metric, by Heron's method.
 */
export const startEquations = (n: number): Equations => equations({ n })`
  unit_ij = det(gamma)**(-1/3) gamma_ij
  first_ij = (delta_ij + unit_ij) / 2
  second_ij = sym(first_ij + delta_ik inverse(first)^kl unit_lj) / 2
  third_ij = sym(second_ij + delta_ik inverse(second)^kl unit_lj) / 2
  root_ij = sym(third_ij + delta_ik inverse(third)^kl unit_lj) / 2

  start(u_i) = det(gamma)**(1/6) root_ij delta^jk u_k
  start(m) = det(gamma)**(1/2 - n / 12) m
`;
