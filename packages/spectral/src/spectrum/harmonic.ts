/**
 * The modes that belong to one harmonic. Without the coupling they are few, and can be counted by
 * their damping; each is then followed into the coupled equations.
 */
import { RunError } from '@lapse/core';
import {
  complexOver,
  doubles,
  eigenpairNear,
  type Complex,
  type ComplexVector,
} from '@lapse/numerics';
import type { Sphere } from '../basis/sphere.js';
import { toComplexMatrix, type Mode } from './select.js';

/** A matrix on a grid with harmonics. */
export interface Coupled {
  readonly rows: Complex[][];
  readonly sphere: Sphere;
  readonly radialPoints: number;
}

const { subtract, size } = complexOver(doubles);

/** The entries of a state that lie on each sphere. */
function spheresOf({ rows, sphere, radialPoints }: Coupled): number[][] {
  return Array.from({ length: rows.length / sphere.nodes.length }, (_, at) => {
    const start = (at - (at % radialPoints)) * sphere.nodes.length + (at % radialPoints);
    return sphere.nodes.map((_, j) => start + j * radialPoints);
  });
}

/** The block of the matrix that takes harmonic `l` to itself. */
export function uncoupled(coupled: Coupled, l: number): Complex[][] {
  const { rows, sphere } = coupled;
  const spheres = spheresOf(coupled);
  const projection = sphere.projection(l);
  const shape = sphere.weights.map((weight, k) => projection[k] / weight);
  return spheres.map((targets) =>
    spheres.map((sources): Complex => {
      let [re, im] = [0, 0];
      for (let j = 0; j < targets.length; j++) {
        const row = rows[targets[j]];
        for (let k = 0; k < sources.length; k++) {
          re += projection[j] * shape[k] * row[sources[k]][0];
          im += projection[j] * shape[k] * row[sources[k]][1];
        }
      }
      return [re, im];
    }),
  );
}

function dominantDegree(coupled: Coupled, { re, im }: ComplexVector): number {
  const { sphere } = coupled;
  const powers = sphere.degrees.map((l) => {
    const projection = sphere.projection(l);
    const amplitudes = spheresOf(coupled).flatMap((entries) =>
      [re, im].map((part) => entries.reduce((sum, at, j) => sum + projection[j] * part[at], 0)),
    );
    return Math.hypot(...amplitudes);
  });
  return sphere.degrees[powers.indexOf(Math.max(...powers))];
}

/** Finds overtone `n` of the uncoupled `guesses` at both resolutions, and checks that it keeps its labels. */
export function follow(
  levels: readonly Coupled[],
  l: number,
  guesses: readonly Complex[],
  n: number,
): Mode<number> {
  let omega = guesses[n];
  let error = Infinity;
  for (const level of levels) {
    const { value, vector } = eigenpairNear(toComplexMatrix(level.rows), [omega[1], -omega[0]]);
    const found: Complex = [-value[1], value[0]];
    const distances = guesses.map((guess) => size(subtract(guess, found)));
    if (dominantDegree(level, vector) !== l || distances[n] > Math.min(...distances))
      throw new RunError(
        `the harmonics are coupled too strongly to tell which mode has l = ${l}, n = ${n}; leave out l to get all modes`,
      );
    [omega, error] = [found, size(subtract(found, omega))];
  }
  return { omega, error };
}
