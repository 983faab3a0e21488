/** Follows one horizon through an evolution. */
import { InputError, type Evolution, type Observer, type Results, type Value } from '@lapse/core';
import { didYouMean } from '@lapse/tensor';
import { Basis, type Mode, type Surface } from './basis.js';
import { Finder } from './finder.js';
import { SurfaceGeometry } from './geometry.js';
import type { HorizonOptions } from './horizon.js';
import { drawOutlines } from './outlines.js';
import { Surveyor, type Properties } from './properties.js';
import {
  distance,
  holdsSphere,
  point,
  symmetricPart,
  symmetryAbout,
  spacingOf,
  type Point,
} from './spheres.js';

const ORIGIN: Point = [0, 0, 0];
const DEFAULT_DEGREE = { none: 12, axial: 48, spherical: 0 };
/** A surface that leaves more of the weighted expansion than this is no horizon, but an alias. */
const UNRESOLVED = 0.2;
/** How many shapes are kept for the figure. */
const ALBUM_SIZE = 8;

/** The horizon when it was last found; `position` is its mean position. */
interface Sighting {
  readonly time: number;
  readonly surface: Surface;
  readonly position: Point;
  readonly velocity: Point;
  readonly size: number;
}

export class Tracker implements Observer {
  private last?: Sighting;
  /** The degree of the harmonics, if they could not describe what the latest search found. */
  private unresolvedAt?: number;
  private sightings = 0;
  private album: Surface[] = [];
  private readonly finder: Finder;
  private readonly surveyor: Surveyor;
  private readonly bases = new Map<string, Basis>();

  constructor(
    private readonly evolution: Evolution,
    private readonly label: string,
    private readonly options: HorizonOptions,
  ) {
    const geometry = new SurfaceGeometry(evolution);
    this.finder = new Finder(evolution.domain, geometry);
    this.surveyor = new Surveyor(evolution.system, geometry);
  }

  measure(): Results {
    const { evolution, label, options } = this;
    const { from = -Infinity, to = Infinity } = options;
    // The results keep the values of the last search.
    if (evolution.time > to && evolution.series.has(`${label}_area`)) return {};
    const inside = this.enclosed();
    this.unresolvedAt = undefined;
    const isWanted = evolution.time >= from && evolution.time <= to;
    const found = isWanted && inside ? this.search(inside) : undefined;
    if (found && options.stop) evolution.end(`${label} was found`);
    const entries = this.surveyor.names.map((name) => [`${label}_${name}`, found?.[name] ?? null]);
    return Object.fromEntries(entries);
  }

  finish(): Results {
    if (this.unresolvedAt !== undefined) {
      const cause = `the last search for ${this.label} ended on a surface that is not resolved`;
      const advice = `if a horizon is expected, refine the grid or raise l_max above ${this.unresolvedAt}`;
      this.evolution.setup.events.emit('notice', `${cause}; ${advice}`);
    }
    if (this.last) drawOutlines(this.evolution, this.label, [...this.album, this.last.surface]);
    const { times = [], values = [] } = this.evolution.series.get(`${this.label}_area`) ?? {};
    return { [`${this.label}_first_found`]: times.find((_, at) => values[at] !== null) ?? null };
  }

  save(): Value {
    if (!this.last) return null;
    const { time, surface, position, velocity, size } = this.last;
    const surfaces = [surface, ...this.album].map(({ centre, modes, coefficients }) => [
      centre,
      modes,
      [...coefficients],
    ]);
    return [time, position, velocity, size, this.sightings, surfaces];
  }

  restore(state: Value): void {
    if (!state) return;
    type Saved = [number, Point, Point, number, number, [Point, Mode[], number[]][]];
    const [time, position, velocity, size, sightings, saved] = state as Saved;
    const [surface, ...album] = saved.map(([centre, modes, values]) => ({
      centre,
      modes,
      coefficients: Float64Array.from(values),
    }));
    this.last = { time, surface, position, velocity, size };
    [this.album, this.sightings] = [album, sightings];
  }

  /** Keeps evenly spaced sightings, dropping every other one whenever the album is full. */
  private remember(surface: Surface): void {
    const interval = 2 ** Math.max(0, Math.ceil(Math.log2((this.sightings + 1) / ALBUM_SIZE)));
    if (this.sightings++ % interval > 0) return;
    if (this.album.length === ALBUM_SIZE) this.album = this.album.filter((_, at) => at % 2 === 0);
    this.album.push(surface);
  }

  /** The latest known places of what the horizon must enclose; nothing until all are known. */
  private enclosed(): Point[] | undefined {
    const { series } = this.evolution;
    const places = this.options.around.map((place) => {
      if (typeof place !== 'string') return place;
      const latest = series.get(place)?.values.findLast((value) => value !== null);
      if (series.has(place) && (latest === undefined || (latest as number[]).length === 3))
        return latest as Point | undefined;
      const hint = didYouMean(place, [...series.keys()]);
      throw new InputError(
        `no analysis before "${this.label}" measures a position "${place}"${hint}`,
      );
    });
    return places.every((place) => place !== undefined) ? places : undefined;
  }

  private search(inside: Point[]): Properties | undefined {
    const { evolution, finder, last, options } = this;
    const { time } = evolution;
    const expected = last
      ? point((a) => last.position[a] + last.velocity[a] * (time - last.time))
      : options.centre;
    const middle = point((a) => inside.reduce((sum, place) => sum + place[a], 0) / inside.length);
    // Once it is found, a common horizon goes its own way; a single point, such as a puncture, leads.
    const rough =
      inside.length === 1 || (inside.length > 1 && !last) ? middle : (expected ?? ORIGIN);
    const basis = this.basisAbout(rough);
    const centre = symmetricPart(basis.symmetry, rough);

    // In spherical symmetry a fresh search is cheap, and sees a horizon that forms further out.
    const guess = basis.symmetry.rotations === 'spherical' ? undefined : last;
    const spread = Math.max(0, ...inside.map((place) => distance(place, centre)));
    const radius = Math.max(options.radius ?? Infinity, 1.5 * spread, 1.5 * (guess?.size ?? 0));
    const surface =
      (guess && finder.from(basis, basis.adopt({ ...guess.surface, centre }), inside)) ??
      finder.fromSphere(basis, centre, this.fitting(centre, radius), inside);
    const found = surface && this.surveyor.survey(basis, surface);
    if (!found || !(found.residual < UNRESOLVED)) {
      this.unresolvedAt = found && basis.lMax;
      return undefined;
    }
    const position = found.centre;
    const velocity = point((a) =>
      last ? (position[a] - last.position[a]) / (time - last.time) : 0,
    );
    this.last = { time, surface, position, velocity, size: Math.max(...found.extent) };
    this.remember(surface);
    return found;
  }

  /** The radius itself if its sphere lies on the grid, or else nearly the largest that does. */
  private fitting(centre: Point, wanted: number): number {
    const { domain } = this.evolution;
    const least = spacingOf(domain);
    let radius = Math.min(wanted, 2 ** 40 * least);
    while (radius > least && !holdsSphere(domain, centre, 1.01 * radius)) radius /= 2 ** (1 / 8);
    return radius;
  }

  private basisAbout(centre: Point): Basis {
    const symmetry = symmetryAbout(this.evolution.domain, [centre]);
    const { rotations } = symmetry;
    const lMax = rotations === 'spherical' ? 0 : (this.options.l_max ?? DEFAULT_DEGREE[rotations]);
    const key = JSON.stringify(symmetry);
    if (!this.bases.has(key)) this.bases.set(key, new Basis(symmetry, lMax));
    return this.bases.get(key) as Basis;
  }
}
