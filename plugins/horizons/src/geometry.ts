/** The geometry of a surface log R = u(θ, φ) in the slice, point by point. */
import { equations, type Domain, type Equations, type Expr, type System } from '@lapse/core';
import {
  evaluator,
  leavesOf,
  symbol,
  tensor,
  UPPER,
  withRespectTo,
  type Scope,
} from '@lapse/tensor';
import type { Basis, Surface } from './basis.js';
import { pointAt } from './spheres.js';

/** A function's derivatives on the sphere, in the order of a `Basis`. */
const slopesOf = (name: string): Expr[] =>
  ['θ', 'φ', 'θθ', 'θφ', 'φφ'].map((angles) => symbol(`${name}_${angles}`));

const centreSymbols = (): Expr[] => ['x', 'y', 'z'].map((axis) => symbol(`centre_${axis}`));

/** The surface is the level set F = log R − u = 0; `zeta` is any other function on it. */
function surfaceEquations(): Equations {
  const [uT, uP, uTT, uTP, uPP] = slopesOf('u');
  const [zT, zP, zTT, zTP, zPP] = slopesOf('zeta');
  const centre = tensor([UPPER], (axis) => centreSymbols()[axis]);
  return equations({ centre, uT, uP, uTT, uTP, uPP, zT, zP, zTT, zTP, zPP })`
    metric gamma
    X^i = x^i - centre^i
    R = sqrt(delta_ij X^i X^j)
    T_i = d_i(acos(X^z / R))
    P_i = d_i(atan2(X^y, X^x))

    dF_i = d_i(R) / R - uT T_i - uP P_i
    DDF_ij = sym(D_i(dF_j) - uTT T_i T_j - 2 uTP T_i P_j - uPP P_i P_j)
    steepness = sqrt(dF_i dF^i)
    s_i = dF_i / steepness
    q^ij = gamma^ij - s^i s^j
    bending_ij = DDF_ij / steepness
    expansion = q^ij (bending_ij - K_ij)
    # Per unit solid angle.
    area = sqrt(det(gamma)) steepness R**3

    # With this weight, the expansion is 2 − Δu near any sphere in flat space (Gundlach 1998).
    excess = 2 expansion steepness R**2 / (q^ij (delta_ij - d_i(R) d_j(R)))

    # The rotation that zeta generates, its shear, and its angular momentum (Cook and Whiting 2007).
    dzeta_i = zT T_i + zP P_i
    DDzeta_ij = sym(D_i(dzeta_j) + zTT T_i T_j + 2 zTP T_i P_j + zPP P_i P_j)
      - s^k dzeta_k bending_ij
    south^i = q^ij T_j / sqrt(q^kl T_k T_l)
    east^i = epsilon^ijk s_j south_k
    shearPlus = DDzeta_ij (south^i south^j - east^i east^j)
    shearCross = 2 DDzeta_ij south^i east^j
    spin = K_ij s^j epsilon^ikl dzeta_k s_l / (8 pi)
  `;
}

/** Gives quantities at each node of a basis, on a surface in that basis. */
export type Probe = (basis: Basis, surface: Surface) => number[][];

/** An evolution at its present time, or initial data without a grid. */
export interface Slice {
  readonly system: Pick<System, 'scope' | 'eliminateTime'>;
  readonly domain: Pick<Domain, 'interpolator'>;
  readonly time: number;
}

export class SurfaceGeometry {
  private readonly scope: Scope;

  constructor(private readonly evolution: Slice) {
    this.scope = evolution.system.scope(surfaceEquations());
  }

  /** A scalar in terms of the names above. */
  term(text: string): Expr {
    return this.evolution.system.eliminateTime(this.scope.evaluate(text).components[0]);
  }

  /** The derivatives of a term with respect to the five derivatives of `u` or `zeta`. */
  sensitivities(text: string, name: 'u' | 'zeta'): Expr[] {
    const term = this.term(text);
    return slopesOf(name).map((slope) => withRespectTo(slope)(term));
  }

  probe(quantities: readonly Expr[]): Probe {
    const { evolution } = this;
    const fields = leavesOf(quantities, 'field');
    const interpolate = evolution.domain.interpolator(fields);
    const { inputs, run } = evaluator(quantities);
    const coordinates = ['x', 'y', 'z', 't'].map((name) => symbol(name));
    const known = [...coordinates, ...centreSymbols(), ...slopesOf('u'), ...fields];
    const places = inputs.map((input) => known.indexOf(input));
    return (basis, { centre, coefficients }) => {
      const jets = basis.evaluate(coefficients);
      const points = jets.map(([u], n) => pointAt(centre, Math.exp(u), basis.nodes[n].direction));
      return interpolate(points, evolution.time).map((values, n) => {
        const given = [...points[n], evolution.time, ...centre, ...jets[n].slice(1), ...values];
        return run(places.map((place) => given[place] ?? 0));
      });
    };
  }
}
