/**
 * The weights that give a derivative at `at` from values at `nodes`, exact for polynomials of the
 * highest possible degree. Derivative 0 is Lagrange interpolation.
 */
export function stencilWeights(nodes: readonly number[], derivative: number, at = 0): number[] {
  let factorial = 1;
  for (let n = 2; n <= derivative; n++) factorial *= n;
  return nodes.map((node, own) => {
    // The Taylor coefficients about `at` of Π (x − other), which are exact for whole numbers.
    const series = Array.from({ length: derivative + 1 }, (_, power): number =>
      power === 0 ? 1 : 0,
    );
    let denominator = 1;
    nodes.forEach((other, index) => {
      if (index === own) return;
      denominator *= node - other;
      for (let power = derivative; power >= 0; power--) {
        series[power] = (at - other) * series[power] + (power > 0 ? series[power - 1] : 0);
      }
    });
    return (factorial * series[derivative]) / denominator;
  });
}

/** The whole numbers from `first` to `last`. */
export const span = (first: number, last: number): number[] =>
  Array.from({ length: last - first + 1 }, (_, at) => first + at);
