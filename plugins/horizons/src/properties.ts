/** What is measured on a horizon once it is found. */
import type { GridSymmetry, System } from '@lapse/core';
import { Basis, radiusTowards, type Surface } from './basis.js';
import type { Probe, SurfaceGeometry } from './geometry.js';
import { IDENTITY, point, symmetricPart, type Point } from './spheres.js';
import { spinMeter, type SpinMeter } from './spin.js';

export interface Properties {
  readonly area: number;
  readonly mass: number;
  readonly irreducible_mass: number;
  /** S/M². */
  readonly spin: number;
  readonly angular_momentum: Point;
  readonly charge: number;
  /** The mean position, weighted by area. */
  readonly centre: Point;
  /** Half the coordinate widths through the centre of the search, along x, y and z. */
  readonly extent: Point;
  /** The root mean square of the weighted expansion, which the harmonics could not remove. */
  readonly residual: number;
}

/** The highest degree in the potential of a Killing vector. */
const GENERATOR_DEGREE = { none: 6, axial: 16, spherical: 0 };

export class Surveyor {
  /** The properties that mean something for this system. */
  readonly names: readonly (keyof Properties)[];
  private readonly integrands: Probe;
  private readonly spinOf: SpinMeter;
  private readonly unfolded = new Map<Basis, [Basis, Basis]>();

  constructor(system: Pick<System, 'environment'>, geometry: SurfaceGeometry) {
    const isCharged = system.environment.lookup('E', 1) && system.environment.lookup('B', 1);
    const terms = ['1', 'x', 'y', 'z', 'excess**2', isCharged ? 'E^i s_i / (4 pi)' : '0'];
    this.integrands = geometry.probe(terms.map((term) => geometry.term(`area (${term})`)));
    this.spinOf = spinMeter(geometry);
    this.names = [
      ...(['area', 'mass', 'irreducible_mass', 'spin', 'angular_momentum'] as const),
      ...(isCharged ? (['charge'] as const) : []),
      ...(['centre', 'extent', 'residual'] as const),
    ];
  }

  survey(basis: Basis, surface: Surface): Properties {
    const rows = this.integrands(basis, surface);
    const [area, x, y, z, squares, charge] = rows[0].map((_, at) =>
      rows.reduce((sum, row, n) => sum + basis.nodes[n].weight * row[at], 0),
    );
    const [whole, generators] = this.unfold(basis);
    const measured = this.spinOf(whole, generators, whole.adopt(surface));
    const momentum = symmetricPart(basis.symmetry, measured, true);
    const [irreducible, spin] = [Math.sqrt(area / (16 * Math.PI)), Math.hypot(...momentum)];
    // The mass formula of Christodoulou and Ruffini (1971).
    const mass = Math.hypot(
      irreducible + charge ** 2 / (4 * irreducible),
      spin / (2 * irreducible),
    );
    const reach = (axis: number, end: number): number =>
      radiusTowards(
        surface,
        point((a) => (a === axis ? end : 0)),
      );
    return {
      area,
      mass,
      irreducible_mass: irreducible,
      spin: spin / mass ** 2,
      angular_momentum: momentum,
      charge,
      centre: symmetricPart(basis.symmetry, [x / area, y / area, z / area]),
      extent: point((axis) => (reach(axis, 1) + reach(axis, -1)) / 2),
      residual: Math.sqrt(squares / area),
    };
  }

  /** The potentials of rotations do not share the surface's mirrors, so they need all of it. */
  private unfold(basis: Basis): [Basis, Basis] {
    const known = this.unfolded.get(basis);
    if (known) return known;
    const symmetry: GridSymmetry = { ...basis.symmetry, flips: IDENTITY };
    const whole = new Basis(symmetry, basis.lMax);
    const degree = Math.min(basis.lMax, GENERATOR_DEGREE[symmetry.rotations]);
    const made: [Basis, Basis] = [whole, new Basis(symmetry, degree, whole.nodes)];
    this.unfolded.set(basis, made);
    return made;
  }
}
