/** Richardson extrapolation from three resolutions, which need not be in a constant ratio. */

export interface Limit {
  /** Null if the values do not approach a limit. */
  readonly value: number | null;
  readonly uncertainty: number | null;
  /** Null also if the values agree to round-off, or oscillate. */
  readonly order: number | null;
}

/** Changes below this fraction of a value are round-off, or the tolerance of a solver. */
const ROUND_OFF = 1e-10;
/** The factor of safety in Roache's grid convergence index, for three grids. */
const SAFETY = 1.25;
const ORDERS = { least: 0.1, most: 100 };

/** The p for which changes in hᵖ have the given ratio; that ratio grows with p. */
function orderOf([coarse, middle, fine]: readonly number[], ratio: number): number | null {
  const ratioAt = (p: number): number => ((coarse / middle) ** p - 1) / (1 - (fine / middle) ** p);
  let { least, most } = ORDERS;
  if (!(ratio > ratioAt(least))) return null;
  while (most - least > 1e-12) {
    const guess = (least + most) / 2;
    if (ratioAt(guess) < ratio) least = guess;
    else most = guess;
  }
  return least;
}

/**
 * The limit of f + c hᵖ through three values, coarsest first. The uncertainty is the size of the
 * correction to the finest, with a margin. An order above that of the scheme is taken for luck, so
 * it does not shrink the uncertainty.
 */
export function extrapolate(
  spacings: readonly number[],
  [coarse, middle, fine]: readonly number[],
  schemeOrder = 4,
): Limit {
  const [earlier, later] = [middle - coarse, fine - middle];
  const oscillatesInwards = earlier * later < 0 && Math.abs(later) < Math.abs(earlier);
  if (oscillatesInwards || Math.abs(later) <= ROUND_OFF * Math.abs(fine)) {
    return { value: fine, uncertainty: SAFETY * Math.abs(later), order: null };
  }
  const order = orderOf(spacings, earlier / later);
  if (order === null) return { value: null, uncertainty: null, order };
  const correctionAt = (p: number): number => later / ((spacings[1] / spacings[2]) ** p - 1);
  return {
    value: fine + correctionAt(order),
    uncertainty: SAFETY * Math.abs(correctionAt(Math.min(order, schemeOrder))),
    order,
  };
}
