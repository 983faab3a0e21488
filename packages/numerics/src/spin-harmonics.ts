/**
 * Spin-weighted spherical harmonics, ₛYₗₘ = (−1)ˢ √((2l + 1)/4π) dˡ_{m,−s}(θ) e^{imφ}. Spin 0 gives
 * the ordinary ones, with the Condon-Shortley phase.
 */

/** The harmonic of lowest degree for its spin and order, at φ = 0. */
function lowest(s: number, m: number, theta: number): number {
  const [sines, cosines] = [Math.abs(m + s), Math.abs(m - s)];
  let square = (sines + cosines + 1) / (4 * Math.PI);
  for (let k = 1; k <= sines; k++) square *= (cosines + k) / k;
  const sign = (-1) ** (m + s > 0 ? m : s);
  return sign * Math.sqrt(square) * Math.sin(theta / 2) ** sines * Math.cos(theta / 2) ** cosines;
}

/** ₛYₗₘ(θ, 0), which is real, for l = 0 to `lMax`; zero where l is below |s| or |m|. */
export function polarHarmonics(s: number, lMax: number, m: number, theta: number): Float64Array {
  const values = new Float64Array(lMax + 1);
  const first = Math.max(Math.abs(s), Math.abs(m));
  if (first > lMax) return values;
  // cos θ couples each degree to its two neighbours; the recurrence is stable upwards.
  const coupling = (l: number): number =>
    Math.sqrt(((l * l - m * m) * (l * l - s * s)) / (4 * l * l - 1)) / l;
  values[first] = lowest(s, m, theta);
  for (let l = first; l < lMax; l++) {
    const diagonal = l > 0 ? (-m * s) / (l * (l + 1)) : 0;
    const below = l > first ? coupling(l) * values[l - 1] : 0;
    values[l + 1] = ((Math.cos(theta) - diagonal) * values[l] - below) / coupling(l + 1);
  }
  return values;
}

/** ₛYₗₘ(θ, φ) as `[re, im]`. */
export function spinHarmonic(
  s: number,
  l: number,
  m: number,
  theta: number,
  phi: number,
): [number, number] {
  const polar = polarHarmonics(s, l, m, theta)[l];
  return [polar * Math.cos(m * phi), polar * Math.sin(m * phi)];
}
