/**
 * Joins domains. On a face that lies within others, ∂ₙu + λu takes their value. That serves domains
 * that overlap and those that touch alike, and is the condition of Lions (1990) for Schwarz's method.
 */
import { InputError } from '@lapse/core';
import {
  add,
  call,
  divide,
  evaluator,
  field,
  multiply,
  ONE,
  partial,
  sum,
  ZERO,
  type Expr,
} from '@lapse/tensor';
import type { Part } from './part.js';
import type { Point, Pullback } from './pullback.js';
import { Scattered } from './scattered.js';
import { Sites, type Layout } from './sites.js';

/** A point this far beyond a face, along the first axis, still lies on it. */
const TOUCHING = 1e-9;

const AXES = [0, 1, 2];
const VALUE_AND_SLOPES = [[0, 0, 0], ...AXES.map((a) => [0, 0, 0].with(a, 1))];

/** Which chart has a point furthest from its faces, and how far: from 1 down to 0, or less outside. */
export function deepest(
  pullbacks: readonly (Pullback | undefined)[],
  point: Point,
): { index: number; depth: number } {
  const depths = pullbacks.map((each) => 1 - Math.abs(each?.placeOf(point)[0] ?? Infinity));
  const depth = Math.max(...depths.filter((each) => !Number.isNaN(each)));
  return { index: depths.indexOf(depth), depth };
}

/** What the unknowns of the domain `from` put on the right-hand side of some rows of another. */
export interface Link {
  readonly from: number;
  readonly rows: readonly number[];
  values(unknowns: Float64Array): ArrayLike<number>;
}

/** λ is a few times the curvature of a spherical face. */
function stiffnessOf({ chart: { position, rotations } }: Pullback): Expr {
  if (rotations.length > 1) return divide(2, position[0]);
  const tangent = position.map((each) => partial(each, 1 + rotations.length));
  return divide(4, call('sqrt', sum(tangent.map((each) => multiply(each, each)))));
}

/** The conditions on one face of a domain, by component, and the links that complete them. */
export function joinFace(
  parts: readonly Part[],
  layouts: readonly Layout[],
  own: number,
  side: number,
): { conditions: (Expr | undefined)[]; links: Link[] } {
  const [part, layout] = [parts[own], layouts[own]];
  const { pullback } = part;
  const conditions = [...part.faces[side]];
  const links: Link[] = [];
  if (parts.length === 1) return { conditions, links };

  const outward = 2 * side - 1;
  const normal = pullback.direction.map((each) => multiply(outward, each));
  const stiffness = stiffnessOf(pullback);
  const [x, y, z, lambda, ...normals] = new Sites(layout, [[outward]]).evaluator([
    ...pullback.chart.position,
    stiffness,
    ...normal,
  ])(new Float64Array(0));
  // The centre of a ball and infinity are no faces.
  if (!lambda.every((each) => each > 0 && each < Infinity)) return { conditions, links };
  const points = Array.from(x, (_, site): Point => [x[site], y[site], z[site]]);

  pullback.components.forEach((name, component) => {
    // An equation of first order takes its value from within, and an algebraic one takes none.
    const order = part.orderOf(component);
    if (order <= side) return;
    const others = parts.map((other, n) =>
      n !== own && other.pullback.components.includes(name) ? other.pullback : undefined,
    );
    const hosts = points.map((point) => deepest(others, point));
    const gap = hosts.findIndex(({ depth }) => !(depth > -TOUCHING));
    if (!hosts.some(({ depth }) => depth > -TOUCHING)) return;
    if (gap >= 0) {
      const where = points[gap].map((each) => Number(each.toPrecision(4))).join(', ');
      const face = `the ${side ? 'outer' : 'inner'} face of domain ${own}`;
      throw new InputError(`${face} lies partly within other domains, but not at (${where})`);
    }
    const slope = sum(
      AXES.flatMap((a) =>
        AXES.map((i) => multiply(normal[i], pullback.inverse[a][i], partial(field(name), a))),
      ),
    );
    conditions[component] = add(
      multiply(stiffness, field(name)),
      multiply(order > 1 ? ONE : ZERO, slope),
    );

    others.forEach((other, from) => {
      const sites = [...hosts.keys()].filter((site) => hosts[site].index === from);
      if (!other || sites.length === 0) return;
      const scattered = new Scattered(
        layouts[from],
        sites.map((site) => other.placeOf(points[site])),
      );
      const inverse = evaluator(other.inverse.flat());
      const weights = sites.map((site, n) => {
        const place = scattered.places[n];
        const entries = inverse.run(inverse.inputs.map((leaf) => place['xyz'.indexOf(leaf.name)]));
        const along = (a: number): number =>
          AXES.reduce((total, i) => total + normals[i][site] * entries[3 * a + i], 0);
        return [lambda[site], ...AXES.map((a) => (order > 1 ? along(a) : 0))];
      });
      const [length] = layout.shape;
      links.push({
        from,
        rows: sites.map((site) => component * layout.nodes + site * length + side * (length - 1)),
        values(unknowns) {
          const values = layouts[from].valuesOf(other.components.indexOf(name), unknowns);
          const jets = scattered.derivatives(values, VALUE_AND_SLOPES);
          return weights.map((row, n) => row.reduce((total, w, k) => total + w * jets[k][n], 0));
        },
      });
    });
  });
  return { conditions, links };
}
