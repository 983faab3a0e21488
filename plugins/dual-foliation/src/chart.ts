/** How the grid's (t, x) lie in the harmonic (T, R) (Peterson et al. 2024, section II.5). */
import { equations, z, type Equations, type Expr } from '@lapse/core';
import { call, coordinates, rewriter, Scope, symbol, type Rewrite } from '@lapse/tensor';

export const chartOptions = z.object({
  mass: z
    .number()
    .nonnegative()
    .default(0)
    .describe('of the Kerr-Schild hole that the gauge and the slices fit; 0 has a regular centre'),
  scri: z.number().positive().default(1).describe('the x at which null infinity lies'),
  layer: z.number().nonnegative().default(0).describe('up to this x, the slices are not bent'),
  compactification: z
    .number()
    .min(1.2)
    .lt(2)
    .default(1.5)
    .describe('the n for which dR/dx grows as Rⁿ'),
  scale: z
    .number()
    .positive()
    .default(1)
    .describe('the radius beyond which fields are rescaled, and the far zone begins'),
});

export type ChartOptions = z.output<typeof chartOptions>;

/** The harmonic radius. It is an independent variable until an expression is put on the grid. */
export const RADIUS = symbol('R');

/** Quantities at scri are taken this share of the grid short of it, where R is finite. */
const HAIR = 1e-6;

export const valueIn = (scope: Scope, name: string): Expr =>
  scope.lookup(name, 0)?.components[0] as Expr;

export class Chart {
  /** The slices T = t + H(R) on the background, and the functions of R that shape the gauge. */
  readonly equations: Equations;
  /** Every x beyond this counts as scri. */
  readonly edge: number;
  /** Leaves x as the only coordinate. */
  readonly onGrid: Rewrite;
  private readonly scope: Scope;

  constructor(readonly options: ChartOptions) {
    const { mass: M, scri, layer, compactification, scale } = options;
    const k = 1 / (compactification - 1);
    this.equations = equations({ R: RADIUS, M, scri, layer, k, scale })`
      depth = max(x - layer, 0)
      Omega = 1 - (depth / (scri - layer))**2
      radius = x + depth (Omega**(-k) - 1)
      stretch = Omega**(-k) (1 + 2 k (1 - Omega) / Omega)

      # On the background, C₊ = 1 + slowing. H = R + 4M log R − x, and gap = 1 − C₊ H′.
      slowing = -4 M / (R + 2 M)
      tilt = 1 + 4 M / R - 1 / stretch
      gap = (1 + slowing) / stretch + 8 M**2 / (R (R + 2 M))

      chi = sqrt(scale**2 + R**2)
      far = (R / chi)**4
      # A reflection through the centre inverts this, as it exchanges D₊ and D₋.
      boost = (chi + R) / scale
      driveP = far scale / (2 chi**2 boost)
      driveM = far scale boost / (2 chi**2)
    `;
    this.scope = new Scope(this.equations);
    this.edge = scri * (1 - HAIR);
    const [x] = coordinates;
    const inside = call('min', x, this.edge);
    this.onGrid = rewriter((node, rewrite) => {
      if (node === RADIUS) return rewrite(this.value('radius'));
      return node === x ? inside : undefined;
    });
  }

  value(name: string): Expr {
    return valueIn(this.scope, name);
  }
}
