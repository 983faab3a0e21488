/**
 * The Misner-Sharp mass in spherical symmetry. Read from Ω alone, its limit at scri would take a fourth
 * derivative, so the constraints carry it outwards from the inner face. The field is mass over r.
 */
import type { Equations } from '@lapse/core';
import { inTriad } from './equations.js';

export const massField = (): Equations => inTriad()`
  fields compactness
  dt(compactness) = 0
  export bondiMass = r compactness
`;

export const massEquation = (): Equations => inTriad()`
  areal = 2 / (kappa Omega)
  # The rates of the areal radius along the normal of the sphere and of the slice.
  spatial = 1 - areal s^a DOmega_a
  temporal = areal (meanCurvature / 3 - Omega Khat_ab s^a s^b / 2)
  outgoing = spatial + temporal
  # This is spatial − temporal, without their cancellation near scri.
  ingoing = (spatial - temporal + outgoing (1 - 2 bondiMass / areal)) / (1 + outgoing**2)
  solve(compactness) = s^a B_a^k d_k(bondiMass)
    - 2 pi Omega areal**2 ((density + s^a current_a) outgoing + (density - s^a current_a) ingoing)
  inner(compactness) = bondiMass - areal (1 - spatial**2 + temporal**2) / 2
`;
