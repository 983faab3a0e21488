/**
 * The linearised Einstein-scalar equations on a self-similar background, in Bondi gauge. They are
 * derived from the metric, not transcribed. The coordinates t, x, y, z are T, r / edge, θ and φ.
 */
import { equations, type Equations, type Expr } from '@lapse/core';
import {
  call,
  coordinates,
  linear,
  multiply,
  ONE,
  rewriter,
  Scope,
  symbol,
  withRespectTo,
  ZERO,
} from '@lapse/tensor';

export type Parity = 'even' | 'odd';

export interface PerturbationEquations {
  /** Each with its sign after half a period. */
  readonly evolved: Readonly<Record<string, number>>;
  /** These follow from the evolved ones on each cone. */
  readonly constrained: readonly string[];
  /** Linear in all of those; one for each. */
  readonly residuals: readonly Expr[];
}

function legendre(l: number): Expr {
  const cosine = call('cos', coordinates[1]);
  let [previous, current] = [ZERO, ONE];
  for (let n = 0; n < l; n++) {
    [previous, current] = [
      current,
      linear([
        [(2 * n + 1) / (n + 1), multiply(cosine, current)],
        [-n / (n + 1), previous],
      ]),
    ];
  }
  return current;
}

const harmonics = (parity: Parity): Equations =>
  parity === 'even'
    ? equations`
        scalarY = Y
        Y_a = d_a(Y)
        Y_ab = shear (d_a(y) d_b(y) - sin(y)**2 d_a(z) d_b(z))
      `
    : equations`
        scalarY = 0
        Y_a = sin(y) d_y(Y) d_a(z)
        Y_ab = 2 shear sin(y) sym(d_a(y) d_b(z))
      `;

/** Powers of x keep the centre regular. They also fix the time there, and keep its observer falling freely. */
const perturbed = (l: number, parity: Parity): Equations => equations({
  l,
  legendre: legendre(l),
  small: symbol('small'),
})`
  ${harmonics(parity)}
  fields phi, logGOverX2, gbarOverX2, gbarEdge
  fields F, G, B, V, U

  Y = legendre
  shear = d_yy(Y) - cos(y) / sin(y) d_y(Y)
  radius = x exp(-t)
  du_a = 2 exp(-t) / gbarEdge d_a(t)
  size = small x**max(l, 2)

  g = exp(x**2 logGOverX2) (1 + size B scalarY)
  gbar = 1 + x**2 gbarOverX2 + size V scalarY
  g_ab = -g gbar du_a du_b - 2 sym(du_a (g d_b(radius) + size radius U Y_b))
    + radius**2 (d_a(y) d_b(y) + sin(y)**2 d_a(z) d_b(z) + size G Y_ab)
  metric g_ab

  scalar = phi + small x**l F scalarY
  E_ab = ricci(g)_ab - 8 pi d_a(scalar) d_b(scalar)
  wave = g^ab D_a(d_b(scalar))
`;

/** The equations of the Bondi hierarchy; the others follow from them and regularity. */
const HIERARCHY = {
  even: {
    F: 'wave',
    G: 'E_yy - E_zz / sin(y)**2',
    B: 'E_xx',
    V: 'E_yy + E_zz / sin(y)**2',
    U: 'E_xy',
  },
  odd: { G: 'E_yz', U: 'E_xz' },
};
/** A vector harmonic needs l ≥ 1, and a tensor harmonic l ≥ 2. */
const LEAST_L: Record<string, number> = { U: 1, G: 2 };
const SIGNS: Record<string, number> = { F: -1, G: 1 };

export function perturbationEquations(l: number, parity: Parity): PerturbationEquations {
  const present = Object.entries(HIERARCHY[parity]).filter(([name]) => l >= (LEAST_L[name] ?? 0));
  const names = present.map(([name]) => name);
  const scope = new Scope(perturbed(l, parity));
  const small = symbol('small');
  const slope = withRespectTo(small);
  // Nothing depends on φ, the harmonic carries all of θ, and any time looks like T = 0.
  const settle = rewriter((node) => {
    if (node === small || node === coordinates[3]) return ZERO;
    if (node === coordinates[1]) return multiply(1 / (l + 1));
    if (node.op !== 'field') return undefined;
    const [x, y, z] = node.derivative;
    const isAbsent = node.name in HIERARCHY.even && !names.includes(node.name);
    return y > 0 || z > 0 || isAbsent || (x > 0 && node.name === 'gbarEdge') ? ZERO : undefined;
  });
  return {
    evolved: Object.fromEntries(
      names.filter((name) => name in SIGNS).map((name) => [name, SIGNS[name]]),
    ),
    constrained: names.filter((name) => !(name in SIGNS)),
    residuals: present.map(([, text]) => settle(slope(scope.evaluate(text).components[0]))),
  };
}
