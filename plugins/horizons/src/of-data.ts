/** The horizon finder, on initial data that lie on no grid. */
import { viewOfData, type Domain, type Equations, type GridSymmetry } from '@lapse/core';
import { Scope } from '@lapse/tensor';
import { Basis, radiusTowards } from './basis.js';
import { ricciRange } from './curvature.js';
import { Finder } from './finder.js';
import { SurfaceGeometry } from './geometry.js';
import { Surveyor, type Properties } from './properties.js';
import { distance, IDENTITY, type Point } from './spheres.js';

export interface DataSlice {
  /** As for initial data: they export `gamma_ij` and `K_ij`, which need not be trace-free. */
  readonly equations: Equations;
  /** Gives the fields of those equations, and their derivatives. */
  readonly interpolator: Domain['interpolator'];
  /** The symmetry of the data about `centre`. */
  readonly rotations: GridSymmetry['rotations'];
  readonly centre: Point;
  /** The search starts from the larger radius, and gives up at the smaller. */
  readonly radii: readonly [least: number, greatest: number];
  /** The highest degree in the shape. */
  readonly lMax: number;
}

export interface DataHorizon extends Properties {
  /** The least and the greatest value of the Ricci scalar of the surface. */
  readonly ricci: readonly number[];
  /** The coordinate distance from the centre of the search. */
  radiusTowards(direction: Point): number;
}

/** The outermost apparent horizon between two spheres, if there is one. */
export function horizonOfData(slice: DataSlice): DataHorizon | undefined {
  const { rotations, centre, radii } = slice;
  const [least, greatest] = radii;
  const environment = viewOfData(slice);
  const geometry = new SurfaceGeometry({
    system: { scope: (more) => new Scope(more, { environment }), eliminateTime: (each) => each },
    domain: slice,
    time: 0,
  });
  const extent = {
    contains: (point: Point) => distance(point, centre) < 1.01 * greatest,
    unitStep: () => least,
  };
  const basis = new Basis(
    { rotations, flips: IDENTITY },
    rotations === 'spherical' ? 0 : slice.lMax,
  );
  const surface = new Finder(extent, geometry).fromSphere(basis, centre, greatest, []);
  return (
    surface && {
      ...new Surveyor({ environment }, geometry).survey(basis, surface),
      ricci: ricciRange(geometry, basis, surface),
      radiusTowards: (direction) => radiusTowards(surface, direction),
    }
  );
}
