/** The equilibrium of a polytrope (Tolman 1939; Oppenheimer and Volkoff 1939), in isotropic radius. */
import { integrateOde } from '@lapse/numerics';

export interface TovStructure {
  readonly mass: number;
  readonly baryonMass: number;
  readonly arealRadius: number;
  readonly isotropicRadius: number;
  at(radius: number): { psi: number; alpha: number; density: number };
}

/** In units of the core's size. A star that has not ended by then has no surface. */
const FARTHEST = 1e6;

export function tovStructure(k: number, gamma: number, central: number): TovStructure | undefined {
  // The logarithm of the specific enthalpy passes smoothly through zero at the surface.
  const index = 1 / (gamma - 1);
  const depth = Math.log1p(k * (index + 1) * central ** (gamma - 1));
  const densityAt = (H: number): number =>
    (Math.expm1(Math.max(H, 0)) / (k * (index + 1))) ** index;
  const core = Math.sqrt(depth / (4 * Math.PI * central * Math.exp(depth)));

  // u is the isotropic radius times ψ(0)², so the areal radius is R = u y with y(0) = 1.
  const rate = (u: number, [y, m, H]: Float64Array): number[] => {
    if (u === 0) return [0, 0, 0, 0];
    const [R, density] = [u * y, densityAt(H)];
    const pressure = k * density ** gamma;
    const root = Math.sqrt(1 - (2 * m) / R);
    const shell = 4 * Math.PI * R * R * y;
    return [
      (-2 * m) / (u * u * (1 + root)),
      shell * root * (density + index * pressure),
      (-y * (m + 4 * Math.PI * R ** 3 * pressure)) / (R * R * root),
      shell * density,
    ];
  };
  const interior = integrateOde({
    rate,
    start: 0,
    end: FARTHEST * core,
    initial: [1, 0, depth, 0],
    tolerance: 1e-12,
    absoluteTolerance: 1e-15 * depth * Math.min(1, core),
    stopAt: (_, [, , H]) => H,
  });
  if (!interior.stopped) return undefined;

  const [y, mass, , baryonMass] = interior.final;
  const arealRadius = interior.end * y;
  const surfaceLapse = Math.sqrt(1 - (2 * mass) / arealRadius);
  const isotropicRadius = (arealRadius * (1 + surfaceLapse) - mass) / 2;
  const scale = interior.end / isotropicRadius;
  return {
    mass,
    baryonMass,
    arealRadius,
    isotropicRadius,
    at(radius) {
      if (radius >= isotropicRadius) {
        const psi = 1 + mass / (2 * radius);
        return { psi, alpha: (2 - psi) / psi, density: 0 };
      }
      const [y, , H] = interior.at(scale * radius);
      const psi = Math.sqrt(scale * y);
      return { psi, alpha: surfaceLapse * Math.exp(-H), density: densityAt(H) };
    },
  };
}

/**
 * A star is unstable to radial perturbations unless the mass grows with the central density, all the
 * way up to its own (Harrison et al. 1965).
 */
export function isUnstable(k: number, gamma: number, central: number): boolean {
  const masses = [1 + 1e-4, 1 - 1e-4, 1 / 2, 1 / 4, 1 / 16, 1 / 256].map(
    (factor) => tovStructure(k, gamma, factor * central)?.mass ?? NaN,
  );
  return masses.slice(1).some((mass, at) => !(mass < masses[at]));
}
