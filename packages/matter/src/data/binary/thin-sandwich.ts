/**
 * The conformal thin-sandwich equations of a conformally flat, maximal slice with a helical Killing
 * vector, and irrotational flow (Bonazzola et al. 1997; Gourgoulhon et al. 2001).
 */
import { equations, type Equations, type Expr } from '@lapse/core';

/** p = K ρ^Γ, with the polytropic index 1 / (Γ − 1). */
export interface Polytrope {
  readonly k: number;
  readonly index: number;
}

/** The unknowns are divided by a weight that falls as 1/r. */
export const gravity = (weight: Expr): Equations => equations({ weight })`
  fields u, v, B^i
  psi = 1 + weight u
  N = 1 + weight v
  beta^i = weight B^i
  alpha = N / psi

  # K_ij is ψ⁴ A_ij.
  A_ij = (sym_ij(delta_ik d_j(beta^k)) - delta_ij d_k(beta^k) / 3) / alpha
  scaledA_ij = A_ij / weight**2
  A2 = delta^ik delta^jl A_ij A_kl
  energy = psi**5 (rho + A2 / (16 pi))
  tension = N psi**4 (rho + 2 S + 7 A2 / (16 pi))
  force_i = 2 alpha A_ij delta^jk (d_k(N) / N - 7 d_k(psi) / psi) + 16 pi alpha S_i

  solve(u) = delta^ij d_ij(psi) + 2 pi energy
  solve(v) = delta^ij d_ij(N) - 2 pi tension
  solve(B^i) = delta^jk d_jk(beta^i) + delta^ij (d_jk(beta^k) / 3 - force_j)
`;

export const vacuum = (): Equations => equations`
  rho = 0
  S = 0
  S_i = 0 delta_ix
  excess = 0
  velocity^i = 0 delta^ix
`;

export interface Flow {
  /** Defines `depth` as the eigenvalue that is 1 less the constant of Bernoulli's integral. */
  readonly depth: Equations;
  /** The specific enthalpy at the centre, less 1. */
  readonly central: number;
  readonly radius: number;
  readonly separation: number;
  /** An earlier, smoothed estimate of the velocity potential. */
  readonly earlier: Expr;
}

/**
 * The fluid has h u_i = ∂ᵢΦ, with the specific enthalpy h. The eigenvalues `speed` and `offset` are the
 * orbit's angular velocity and the place of its axis, in units of the separation.
 *
 * Near the surface, the flow in the turning frame outruns sound, and the continuity equation is not
 * elliptic. It becomes so when its density is that of an earlier Φ, which the iteration renews.
 */
export const star = ({ k, index }: Polytrope, { depth, ...flow }: Flow): Equations =>
  equations({ k, index, ...flow })`
    ${depth}
    fields f
    Phi = radius f
    turning^i = beta^i + speed / separation ((x - offset separation) delta^iy - y delta^ix)

    # Bernoulli's integral gives E = h W.
    E = (1 - depth + turning^i d_i(Phi)) / alpha
    momentum2 = delta^ij d_i(Phi) d_j(Phi) / psi**4
    h = sqrt(E**2 - momentum2)
    excess = h - 1
    density = (max(excess, 0) / (k (index + 1)))**index
    pressure = density excess / (index + 1)
    velocity^i = delta^ij d_j(Phi) / (psi**4 E)
    rho = density E**2 / h - pressure
    S = density momentum2 / h + 3 pressure
    S_i = density E / h d_i(Phi)

    # The current of baryons is density / h times this, and the density goes as (h − 1)^index.
    current^i = alpha psi**2 delta^ij d_j(Phi) - psi**6 E turning^i
    earlierE = (1 - depth + turning^i d_i(earlier)) / alpha
    profile = sqrt(earlierE**2 - delta^ij d_i(earlier) d_j(earlier) / psi**4)
    outflow = current^i d_i(profile)
    solve(f) = abs(profile - 1) d_i(current^i) + (index - 1 + 1 / profile) outflow
    outer(f) = outflow
    inner(f) = f

    # Both vanish at the centre.
    shortfall = central - excess
    imbalance = d_x(h)
    baryons = psi**6 density E / h
    angularMomentum = psi**6 ((x - offset separation) S_y - y S_x)
  `;
