// The l = 1 perturbations of Choptuik's solution in the gauge of Martín-García and Gundlach (1999),
// section VII C: polar-areal slices, k = 0, and A = O(r³). Only the background and the Floquet solver
// are shared with the example choptuik-modes, which works on light cones in Bondi gauge.
// Usage: npx tsx bench/dipole-modes.js [points...]
import { withSetup } from '@lapse/cli';
import { nullCone } from '@lapse/formulations';
import { Chebyshev, dot, factorise, integrateOde, Matrix } from '@lapse/numerics';
import { field } from '@lapse/tensor';
import { coarseSolution, refine } from '../plugins/critical/src/self-similar/background.ts';
import { floquetExponents } from '../plugins/critical/src/self-similar/floquet.ts';
import { backgroundTables } from '../plugins/critical/src/self-similar/generators.ts';
import { cardinals } from '../plugins/critical/src/self-similar/half-period.ts';
import { toY } from '../plugins/critical/src/self-similar/slice.ts';

const TIMES = 64;
/** The points crowd inside this x. */
const CORE = 0.12;
const FILTER = { rate: 200, order: 10 };

const background = await withSetup({ formulation: nullCone() }, { threads: 1 }, ({ system }) =>
  refine(system, coarseSolution(system), { times: 28, points: 58 }),
);
const half = background.period / 2;

/** The background on light cones, at any T and x, with φ scaled so that R_ab = 2 ∂φ ∂φ. */
const coneAt = (() => {
  const tableOf = backgroundTables(background, 56);
  const reader = (name, sign, derivative) => {
    const table = tableOf(field(name, derivative));
    return (T, x) =>
      dot(cardinals(56, sign, T / half), table.apply(background.slice.basis.cardinals(toY(x))));
  };
  const [logG, gbar, edge] = ['logGOverX2', 'gbarOverX2', 'gbarEdge'].map((name) =>
    reader(name, 1),
  );
  const [phiX, phiT] = [reader('phi', -1, [1, 0, 0, 0]), reader('phi', -1, [0, 0, 0, 1])];
  const scale = Math.sqrt(4 * Math.PI);
  return (T, x) => ({
    gbar: 1 + x * x * gbar(T, x),
    edge: edge(T, 0.5),
    more: () => [Math.exp(x * x * logG(T, x)), scale * phiX(T, x), scale * phiT(T, x)],
  });
})();

// −t is the proper time left at the centre, and τ = −ln(−t). Of it, this is the periodic factor.
const coneTime = integrateOde({
  rate: (T, [left]) => [left - 2 / coneAt(T, 0).edge],
  start: 16 * half,
  end: -2 * half,
  initial: [1],
});
const tauAt = (T) => T - Math.log(coneTime.at(T)[0]);
const startAt = (tau) =>
  integrateOde({
    rate: (_, [T]) => [(coneTime.at(T)[0] * coneAt(T, 0).edge) / 2],
    start: 0,
    end: tau + 1e-12,
    initial: [0],
  }).final[0];

/** A slice of constant t, from the centre to the light cone, in units in which t = −1. */
function polarSlice(tau, x) {
  const start = startAt(tau);
  // Along it du/dr = −1/ḡ. The parameter is r over the radius of the light cone on the same u.
  const path = integrateOde({
    rate(along, [T]) {
      const { gbar, edge } = coneAt(T, along);
      return [1 / (along - (2 * gbar) / edge)];
    },
    start: 0,
    end: 1,
    initial: [start],
    tolerance: 1e-9,
  });
  const unit = (T) => Math.exp(T - tauAt(start));
  const radius = 1 / unit(path.final[0]);
  const points = [...x].map((fraction) => {
    let [low, high] = [0, 1];
    for (let n = 0; n < 45; n++) {
      const middle = (low + high) / 2;
      if (middle / unit(path.at(middle)[0]) < fraction * radius) low = middle;
      else high = middle;
    }
    const [T] = path.at(low);
    const { gbar, edge, more } = coneAt(T, low);
    const [g, phiX, phiT] = more();
    const [a, phiU] = [Math.sqrt(g / gbar), ((unit(T) * edge) / 2) * (phiT + low * phiX)];
    return { a, phiDot: phiU / (a * gbar), phiPrime: (unit(T) * phiX - phiU / gbar) / a };
  });
  return { radius, points };
}

function spectrum(count) {
  // Polynomials in this coordinate are even in x.
  const basis = new Chebyshev(count, 0, Math.log1p(CORE ** -2), 'gauss');
  const x = basis.nodes.map((y) => CORE * Math.sqrt(Math.expm1(y)));
  const each = (value) => x.map((_, i) => value(i));
  const [alongY, toSeries] = [basis.derivative(), basis.transform()];
  const yPerX = each((i) => (2 * x[i]) / (CORE ** 2 + x[i] ** 2));
  const slopeOfEven = (values) => alongY.apply(values).map((slope, i) => slope * yPerX[i]);
  /** The slope of xⁿ times an even function. */
  const slopeOf = (even, n) =>
    slopeOfEven(even).map((slope, i) => x[i] ** (n - 1) * (n * even[i] + x[i] * slope));
  const slopeOfOdd = (values) =>
    slopeOf(
      each((i) => values[i] / x[i]),
      1,
    );
  const filter = Matrix.from(count, count, (i, k) => {
    const angle = Math.acos((2 * basis.nodes[i]) / basis.upper - 1);
    return FILTER.rate * (k / (count - 1)) ** FILTER.order * Math.cos(k * angle);
  }).times(toSeries);
  const [centre, rim] = [basis.cardinals(0), basis.cardinals(basis.upper)];
  const fromCentre = factorise(
    Matrix.from(count, count, (i, j) => (i < count - 1 ? alongY.get(i, j) : centre[j])),
  );

  const generatorAt = (tau) => {
    const { radius, points } = polarSlice(tau, x);
    const [a, pd, pp] = ['a', 'phiDot', 'phiPrime'].map((name) => each((i) => points[i][name]));
    const r = each((i) => radius * x[i]);
    const prime = (slope) => slope.map((value, i) => value / (radius * a[i]));
    const W = each((i) => 1 / (a[i] * r[i]));
    const mu = each((i) => r[i] * a[i] * pd[i] * pp[i]);
    const nu = each(
      (i) => (W[i] * (a[i] ** 2 * (1 + r[i] ** 2 * (pd[i] ** 2 + pp[i] ** 2)) - 1)) / 2,
    );
    const alpha = fromCentre
      .solve(each((i) => (i < count - 1 ? (nu[i] * radius * a[i]) / yPerX[i] : 0)))
      .map(Math.exp);
    // x = 1 stays on the light cone.
    const drift = dot(rim, alpha) / (dot(rim, a) * radius);
    const [ppp, pdp] = [prime(slopeOfOdd(pp)), prime(slopeOfEven(pd))];
    const laplacian = each((i) => ppp[i] + (nu[i] + 2 * W[i]) * pp[i]);

    // δg_tt = −α² A, δg_rr = a² B, δg_tr = −α a S and δφ = F, with F = x f, A = x³ c, B = x³ b,
    // S = x² s and Ḟ − φ̇ (A − B) / 2 = x q. Gives the rates of f and q, and then three constraints.
    // A final p or d marks a derivative in proper radius or proper time.
    const residuals = ([f, q, c, b, s]) => {
      const [parts, powers] = [
        [f, c, b, s],
        [1, 3, 3, 2],
      ];
      const [F, A, B, S] = parts.map((part, at) => each((i) => x[i] ** powers[at] * part[i]));
      const [Fp, Ap, Bp, Sp] = parts.map((part, at) => prime(slopeOf(part, powers[at])));
      const [Fpp, Fx, Qx] = [prime(slopeOfEven(Fp)), slopeOf(f, 1), slopeOf(q, 1)];
      const rows = [...x.keys()].map((i) => {
        const [w, n, m, d, p, k] = [W[i], nu[i], mu[i], pd[i], pp[i], r[i] ** -2];
        const gap = A[i] - B[i];
        const Fd = x[i] * q[i] + (d * gap) / 2;
        const P = 2 * (d * Fd + p * Fp[i]);
        const Bd = (2 * (p * Fd + d * Fp[i]) + (k - 2 * d * d) * S[i]) / w;
        const Sd = Ap[i] + (n - w) * A[i] - (n + w) * B[i] - 2 * m * S[i] + 4 * p * F[i];
        const Qd =
          Fpp[i] -
          m * Fd +
          (n + 2 * w) * Fp[i] -
          2 * k * F[i] +
          (gap * (laplacian[i] + m * d)) / 2 +
          (p * (Ap[i] - Bp[i])) / 2 -
          2 * S[i] * (pdp[i] + (n + w) * d) -
          p * Sd -
          d * Sp[i];
        return [
          (alpha[i] * Fd) / x[i] - drift * Fx[i],
          (alpha[i] * Qd) / x[i] - drift * Qx[i] - q[i],
          w * Ap[i] -
            (2 * w * (w - n) + d * d - k) * A[i] -
            (2 * w * (w + n) - d * d - k) * B[i] -
            4 * m * w * S[i] +
            8 * w * p * F[i] +
            P,
          w * Bp[i] + (2 * k - d * d) * B[i] + d * d * A[i] - P,
          Sp[i] + 2 * n * S[i] + Bd - m * gap + 4 * d * F[i],
        ];
      });
      return [0, 1, 2, 3, 4].flatMap((equation) => rows.map((row) => row[equation]));
    };
    const columns = Array.from({ length: 5 * count }, (_, at) =>
      residuals([0, 1, 2, 3, 4].map((part) => each((i) => Number(part * count + i === at)))),
    );
    const state = 2 * count;
    const constraints = factorise(
      Matrix.from(3 * count, 3 * count, (i, j) => columns[state + j][state + i]),
    );
    const coupling = Matrix.from(state, 3 * count, (i, j) => columns[state + j][i]);
    const feedback = columns
      .slice(0, state)
      .map((column) => coupling.apply(constraints.solve(column.slice(state))));
    return Matrix.from(
      state,
      state,
      (i, j) =>
        columns[j][i] -
        feedback[j][i] -
        (i < count === j < count ? filter.get(i % count, j % count) : 0),
    );
  };
  const generators = Array.from({ length: TIMES }, (_, j) => generatorAt((j * half) / TIMES));
  return floquetExponents(generators, Array(2 * count).fill(-1), background.period);
}

console.log(`Geodesic deviation has κΔ = Δ/2 = ${half.toFixed(4)}. The slowest κΔ and ωΔ/2π:`);
const asked = process.argv.slice(2).map(Number);
for (const count of asked.length > 0 ? asked : [64, 80]) {
  const modes = spectrum(count)
    .slice(0, 3)
    .map((mode) => mode.map((part) => part.toFixed(4)).join(', '));
  console.log(`${count} points: ${modes.join('; ')}`);
}
