/** The exact radiation of the `teukolsky-wave` data with m = 2. */
export function exactWave({ amplitude, width, power }) {
  // The n-th derivative of F is a polynomial in s = u/λ times exp(−s²).
  const polynomials = [Array.from({ length: power + 8 }, (_, k) => Number(k === power))];
  for (let n = 0; n < 6; n++) {
    const last = polynomials[n];
    polynomials.push(last.map((_, k) => (k + 1) * (last[k + 1] ?? 0) - 2 * (last[k - 1] ?? 0)));
  }
  const derivative = (n, u) => {
    const s = Math.min(u, 0) / width;
    const polynomial = polynomials[n].reduceRight((sum, coefficient) => sum * s + coefficient);
    return amplitude * width ** (5 - n) * polynomial * Math.exp(-s * s);
  };
  /** The mode (2, 2) of r h for n = 4, and of r Ψ₄ for n = 6. */
  const atInfinity = (n, u) => -Math.sqrt(Math.PI / 5) * derivative(n, u);
  const psi4 = (t, r) =>
    [1, 2, 3, 3, 1.5].reduce(
      (sum, factor, k) => sum + (factor * atInfinity(6 - k, t - r)) / r ** k,
      0,
    );
  const step = width / 100;
  let energy = 0;
  for (let u = 0; u > -10 * width; u -= step) energy += (step * derivative(5, u) ** 2) / 40;
  return { atInfinity, psi4, energy };
}
