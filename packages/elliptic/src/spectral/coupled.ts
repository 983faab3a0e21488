/** Newton's method for all domains at once. The preconditioner treats each domain on its own. */
import { factorise, newton, newtonKrylov, type LinearMap } from '@lapse/numerics';
import { applyTerms, assembleTerms, Collocation, type Term } from './collocation.js';
import { deepest, joinFace, type Link } from './joins.js';
import type { Part } from './part.js';
import { differencePreconditioner } from './preconditioner.js';
import type { SpectralProblem } from './problem.js';
import { eigenvalueSymbol, type Layout } from './sites.js';

/** Up to this many unknowns, or along a single axis, a Jacobian is factorised. */
const DENSE_UNKNOWNS = 300;

const isDense = ({ length, shape }: Layout): boolean =>
  length <= DENSE_UNKNOWNS || shape.filter((n) => n > 1).length === 1;

/** Eigenvalues are left to GMRES, since one domain alone need not determine them. */
function preconditionerOf(terms: readonly Term[], layout: Layout): LinearMap {
  if (!isDense(layout)) return differencePreconditioner(terms, layout);
  const jacobian = assembleTerms(terms, layout);
  for (let row = layout.length - layout.eigenvalues.length; row < layout.length; row++)
    jacobian
      .row(row)
      .fill(0)
      .fill(1, row, row + 1);
  return factorise(jacobian).solve;
}

/** Every domain has a copy of each eigenvalue, equal to that of the one that holds its condition. */
function discretise(
  parts: readonly Part[],
  layouts: readonly Layout[],
  own: number,
  guess: Float64Array,
): { collocation: Collocation; links: Link[] } {
  const [part, layout] = [parts[own], layouts[own]];
  const faces = [0, 1].map((side) => joinFace(parts, layouts, own, side));
  const links = faces.flatMap((face) => face.links);
  const conditions = Object.entries(part.eigenvalues).map(([name, eigenvalue]) => {
    const { index } = deepest(
      parts.map(({ pullback }) => pullback),
      eigenvalue.at ?? [0, 0, 0],
    );
    if (index === own || parts.length === 1) return part.condition(eigenvalue);
    const copy = eigenvalueSymbol(name);
    const original = layouts[index].startOf(copy);
    links.push({ from: index, rows: [layout.startOf(copy)], values: (all) => [all[original]] });
    return { place: [0, 0, 0], carried: copy };
  });
  const equations = {
    interior: part.interior,
    faces: faces.map((face) => face.conditions),
    conditions,
  };
  return { collocation: new Collocation(layout, equations, guess), links };
}

export function solveCoupled(
  parts: readonly Part[],
  layouts: readonly Layout[],
  guesses: readonly Float64Array[],
  { name, advice, tolerance = 1e-8 }: Pick<SpectralProblem, 'name' | 'advice' | 'tolerance'>,
): Float64Array[] {
  const domains = guesses.map((guess, n) => discretise(parts, layouts, n, guess));
  const starts = layouts.reduce((all, { length }, n) => [...all, all[n] + length], [0]);
  const split = (vector: Float64Array): Float64Array[] =>
    layouts.map((_, n) => vector.subarray(starts[n], starts[n + 1]));
  const merge = (pieces: readonly Float64Array[]): Float64Array => {
    const vector = new Float64Array(starts[layouts.length]);
    pieces.forEach((piece, n) => vector.set(piece, starts[n]));
    return vector;
  };
  /** Completes a map within each domain by the links, which are linear. */
  const linked =
    (within: (piece: Float64Array, n: number) => Float64Array): LinearMap =>
    (vector) => {
      const pieces = split(vector);
      return merge(
        domains.map(({ collocation: { scales }, links }, n) => {
          const result = within(pieces[n], n);
          for (const { from, rows, values } of links) {
            const found = values(pieces[from]);
            rows.forEach((row, at) => (result[row] -= scales[row] * found[at]));
          }
          return result;
        }),
      );
    };

  // The residual of a spectral derivative is mostly round-off, so the size of the step decides.
  const options = {
    residual: linked((piece, n) => domains[n].collocation.residual(piece)),
    guess: merge(guesses),
    tolerance: 1e-30,
    stepTolerance: tolerance,
    name,
    advice,
  };
  if (layouts.length === 1 && isDense(layouts[0])) {
    const [{ collocation }] = domains;
    const { solution } = newton({
      ...options,
      jacobian: (unknowns) => assembleTerms(collocation.jacobian(unknowns), layouts[0]),
    });
    return [solution];
  }
  const { solution } = newtonKrylov({
    ...options,
    linearise(unknowns) {
      const terms = split(unknowns).map((piece, n) => domains[n].collocation.jacobian(piece));
      const inverses = terms.map((each, n) => preconditionerOf(each, layouts[n]));
      return {
        apply: linked((piece, n) => applyTerms(terms[n], piece)),
        precondition: (vector) => merge(split(vector).map((piece, n) => inverses[n](piece))),
        tolerance: 1e-5,
        maxIterations: 200,
        restart: 100,
      };
    },
  });
  return split(solution);
}
