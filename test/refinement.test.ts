import { error } from '@lapse/analysis';
import { sommerfeld } from '@lapse/boundaries';
import { component, equations } from '@lapse/core';
import { axisymmetric, cartesian, spherical } from '@lapse/grids';
import { describe, expect, test } from 'vitest';
import { resultsOf } from './support.js';

const wave = component({
  kind: 'formulation',
  name: 'wave',
  description: 'The wave equation, and the gradient of its solution',
  create: () => ({
    equations: equations`
      fields u, v, w_i
      dt(u) = v
      dt(v) = delta^ij d_ij(u)
      dt(w_i) = d_i(v)
    `,
  }),
});

const dataOf = (given) =>
  component({
    kind: 'initial_data',
    name: 'given',
    description: '',
    create: () => ({ equations: given }),
  })();

/** A pulse that starts at the origin and leaves the boxes. */
const pulse = () =>
  dataOf(equations`
    f = ((r - t) exp(-(r - t)**2) + (r + t) exp(-(r + t)**2)) / (2 r)
    export u = f
    export v = d_t(f)
    export w_i = d_i(f)
  `);

const leaving = (grid, rest = {}) => ({
  grid,
  formulation: wave(),
  initialData: pulse(),
  boundary: sommerfeld(),
  time: { until: 2, courant: 0.5 },
  analysis: { error: error({ of: 'u' }) },
  ...rest,
});

const orderOf = async (problemAt, points) => {
  const errors = [];
  for (const each of points) errors.push((await resultsOf(problemAt(each))).error);
  return Math.log(errors[0] / errors[1]) / Math.log(points[1] / points[0]);
};

describe('a pulse that crosses refinement boundaries converges at fourth order', () => {
  const boxes = [{ levels: 2, radius: 1 }];
  const line = (refinement) => (points) => spherical({ radius: 8, points, refinement });
  const adaptive = (points) => ({ error: { levels: 4, tolerance: 1e-6 * (64 / points) ** 6 } });
  test.each([
    ['in 1D', line({ boxes }), [64, 128]],
    ['with one time step for all levels', line({ boxes, subcycling: 0 }), [64, 128]],
    ['with two', line({ boxes, subcycling: 1 }), [64, 128]],
    ['with an error estimate', (points) => line(adaptive(points))(points), [64, 128]],
    ['in 2D', (points) => axisymmetric({ radius: 8, points, refinement: { boxes } }), [48, 72]],
    [
      'in 3D',
      (points) => cartesian({ upper: 6, points, mirrors: ['x', 'y', 'z'], refinement: { boxes } }),
      [24, 36],
    ],
  ])('%s', async (_, gridOf, points) => {
    expect(await orderOf((each) => leaving(gridOf(each)), points)).toBeGreaterThan(3.7);
  });
});
