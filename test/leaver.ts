/** Kerr frequencies by the continued fractions of Leaver (1985), which share nothing with the grids. */
const plus = (...terms) => terms.reduce(([a, b], [c, d]) => [a + c, b + d]);
const times = ([a, b], [c, d]) => [a * c - b * d, a * d + b * c];
const scaled = (k, [a, b]) => [k * a, k * b];
const over = (z, [c, d]) => scaled(1 / (c * c + d * d), times(z, [c, -d]));
const minus = (z, w) => plus(z, scaled(-1, w));

/** The fraction of a recurrence `[α, β, γ]`, inverted `turns` times. */
function fraction(terms, turns, depth) {
  let [above, below] = [terms(depth)[1], terms(0)[1]];
  const link = (n) => times(terms(n)[0], terms(n + 1)[2]);
  for (let n = depth - 1; n >= turns; n--) above = minus(terms(n)[1], over(link(n), above));
  for (let n = 1; n < turns; n++) below = minus(terms(n)[1], over(link(n - 1), below));
  return turns > 0 ? minus(above, over(link(turns - 1), below)) : above;
}

function secant(f, start) {
  let [z, w] = [plus(start, [1e-4, 0]), start];
  let [fz, fw] = [f(z), f(w)];
  for (let count = 0; Math.hypot(...minus(z, w)) > 1e-12; count++) {
    if (count > 40) throw new Error('the secant method does not converge');
    [z, fz, w] = [w, fw, minus(w, times(fw, over(minus(w, z), minus(fw, fz))))];
    fw = f(w);
  }
  return w;
}

/** In units of 2M. */
function solve({ s, l, m, n }, a, guess, depth) {
  const [k1, k2, b] = [Math.abs(m - s) / 2, Math.abs(m + s) / 2, Math.sqrt(1 - 4 * a * a)];
  let A = guess.A;
  const omega = secant((w) => {
    const c = scaled(a, w);
    const angular = (value) => (j) => [
      [-2 * (j + 1) * (j + 2 * k1 + 1), 0],
      minus(
        [(j + k1 + k2) * (j + k1 + k2 + 1) - s * (s + 1), 0],
        plus(scaled(4 * j + 2 * (2 * k1 + s + 1), c), times(c, c), value),
      ),
      scaled(2 * (j + k1 + k2 + s), c),
    ];
    A = secant((value) => fraction(angular(value), l - k1 - k2, 30), A);
    const [iw, w2, q] = [
      times([0, 1], w),
      times(w, w),
      scaled(1 / b, plus(scaled(0.5, w), [-a * m, 0])),
    ];
    const [iq, shared] = [times([0, 1], q), times(plus(scaled(4, w), [0, 2]), q)];
    const c0 = plus([1 - s, 0], scaled(-1, iw), scaled(-2, iq));
    const c1 = plus([-4, 0], scaled(4 + 2 * b, iw), scaled(4, iq));
    const c2 = plus([s + 3, 0], scaled(-3, iw), scaled(-2, iq));
    const c3 = plus(
      scaled(4 + 2 * b - a * a, w2),
      scaled(-2 * m, c),
      [-s - 1, 0],
      scaled(2 + b, iw),
      minus(shared, A),
    );
    const c4 = minus([s + 1, 0], plus(scaled(2, w2), scaled(2 * s + 3, iw), shared));
    const radial = (j) => [
      [(j + 1) * (j + c0[0]), (j + 1) * c0[1]],
      [-2 * j * j + 2 * j + j * c1[0] + c3[0], j * c1[1] + c3[1]],
      [j * j - 3 * j + 2 + (j - 1) * c2[0] + c4[0], (j - 1) * c2[1] + c4[1]],
    ];
    return fraction(radial, n, depth);
  }, guess.omega);
  return { omega, A };
}

/** Mω of a mode, followed in small steps from Schwarzschild, where its labels are defined. */
export function leaver({ s, l, m, n, a }) {
  const mode = { s: -Math.abs(s), l, m, n };
  const rough = Math.sqrt((l + 0.5) ** 2 + 0.1 - (2 / 3) * s * s - n * 0.4 * Math.min(1, l + 0.3));
  let now = {
    omega: scaled(2 / Math.sqrt(27), [rough, -n - 0.5]),
    A: [l * (l + 1) - mode.s * (mode.s + 1), 0],
  };
  let before = (now = solve(mode, 0, now, 400));
  for (let step = 1; step <= 20; step++) {
    const ahead = { omega: minus(scaled(2, now.omega), before.omega), A: now.A };
    [before, now] = [now, solve(mode, (a * step) / 40, ahead, 400)];
  }
  return scaled(0.5, solve(mode, a / 2, now, 4000).omega);
}
