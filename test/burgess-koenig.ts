/** The matrix M(q) of Burgess and König (2024), equation A20, for the barrier V = 1 − x². */
import { span } from '@lapse/kernels';
import { eigenvalues, factorise, Matrix } from '@lapse/numerics';

/** The roots of det M, on an odd number of Lobatto nodes. `sign` is that of 2 (q + 1) X D, printed as +. */
export function barrierRoots({ nodes: N, sign }) {
  const all = span(0, N - 1);
  const x = all.map((i) => Math.cos((Math.PI * i) / (N - 1)));
  const weight = (i) => (-1) ** i * (i % (N - 1) === 0 ? 2 : 1);
  const D = Matrix.from(N, N, (i, j) => (i === j ? 0 : weight(i) / weight(j) / (x[i] - x[j])));
  all.forEach((i) => D.set(i, i, -D.row(i).reduce((a, b) => a + b)));
  const powers = [Matrix.identity(N)];
  while (powers.length < N + 3) powers.push(D.times(powers.at(-1)));

  const entry = (q, i, j) => {
    const atCentre = (order) => powers[order].get((N - 1) / 2, j);
    const taylor = span(0, N - 2).map((k) => {
      const factorial = span(1, k + 2).reduce((a, b) => a * b);
      const term = (1 + (q + 2 * k + 4) * (q + 1)) * atCentre(k + 2) - atCentre(k + 4);
      return (x[i] ** k * term) / factorial;
    });
    return (
      (-1 - q * (q + 1)) * powers[0].get(i, j) +
      sign * 2 * (q + 1) * x[i] * D.get(i, j) +
      (2 - x[i] ** 2) * powers[2].get(i, j) +
      taylor.reduce((a, b) => a + b)
    );
  };
  const [constant, linear, quadratic] = [
    (i, j) => entry(0, i, j),
    (i, j) => (entry(1, i, j) - entry(-1, i, j)) / 2,
    (i, j) => (entry(1, i, j) + entry(-1, i, j)) / 2 - entry(0, i, j),
  ];
  const { solve } = factorise(Matrix.from(N, N, quadratic));
  const columns = [constant, linear].flatMap((part) =>
    all.map((j) => solve(all.map((i) => -part(i, j)))),
  );
  return eigenvalues(
    Matrix.from(2 * N, 2 * N, (i, j) => (i < N ? Number(j === i + N) : columns[j][i - N])),
  );
}
