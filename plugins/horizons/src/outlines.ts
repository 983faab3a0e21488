/** One figure with the cross-sections of all the horizons of a run. */
import type { Curve, Evolution } from '@lapse/core';
import { radiusTowards, type Surface } from './basis.js';
import { point } from './spheres.js';

const SEGMENTS = 120;

const drawn = new WeakMap<Evolution, Map<string, readonly Surface[]>>();

/** The cuts along x and one other axis, with a gap after each. */
function curveOf(label: string, surfaces: readonly Surface[], vertical: number): Curve {
  const [x, y]: number[][] = [[], []];
  for (const surface of surfaces) {
    for (let segment = 0; segment <= SEGMENTS; segment++) {
      const [c, s] = [Math.cos, Math.sin].map((f) => f((2 * Math.PI * segment) / SEGMENTS));
      const radius = radiusTowards(
        surface,
        point((a) => (a === 0 ? c : a === vertical ? s : 0)),
      );
      x.push(surface.centre[0] + radius * c);
      y.push(surface.centre[vertical] + radius * s);
    }
    x.push(NaN);
    y.push(NaN);
  }
  return { label, x, y };
}

export function drawOutlines(evolution: Evolution, label: string, surfaces: Surface[]): void {
  const horizons = (drawn.get(evolution) ?? new Map<string, readonly Surface[]>()).set(
    label,
    surfaces,
  );
  drawn.set(evolution, horizons);
  const hasOrbit = [...horizons.values()].flat().some(({ centre }) => Math.abs(centre[1]) > 1e-6);
  const vertical = hasOrbit ? 1 : 2;
  evolution.setup.events.emit('figure', {
    title: 'Apparent horizons',
    caption: 'Cross-sections at evenly spaced times, from the first sighting of each to the last.',
    x: { label: 'x' },
    y: { label: 'xyz'[vertical] },
    equalAspect: true,
    curves: [...horizons].map(([name, each]) => curveOf(name, each, vertical)),
  });
}
