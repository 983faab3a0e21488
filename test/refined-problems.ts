import { createHash } from 'node:crypto';
import { error } from '@lapse/analysis';
import { sommerfeld } from '@lapse/boundaries';
import { withSetup } from '@lapse/cli';
import { equations, Evolution } from '@lapse/core';
import { ONE } from '@lapse/tensor';
import { givenAs, oneThread, resultsOf } from './support.js';

export const formulationOf = (given) => givenAs('formulation', given);

export const wave = formulationOf(equations`
  fields u, v, w_i
  dt(u) = v
  dt(v) = delta^ij d_ij(u)
  dt(w_i) = d_i(v)
`);

export const dataOf = (given) => givenAs('initial_data', given);

/** A pulse that starts at the origin and leaves the boxes. */
export const pulse = () =>
  dataOf(equations`
    f = ((r - t) exp(-(r - t)**2) + (r + t) exp(-(r + t)**2)) / (2 r)
    export u = f
    export v = d_t(f)
    export w_i = d_i(f)
  `);

export const leaving = (grid, rest = {}) => ({
  grid,
  formulation: wave,
  initialData: pulse(),
  boundary: sommerfeld(),
  time: { until: 2, courant: 0.5 },
  analysis: { error: error({ of: 'u' }) },
  ...rest,
});

export const orderOf = async (problemAt, points) => {
  const errors = [];
  for (const each of points) errors.push((await resultsOf(problemAt(each))).error);
  return Math.log(errors[0] / errors[1]) / Math.log(points[1] / points[0]);
};

export const evolved = (problem, options, use = () => {}) =>
  withSetup(problem, { ...oneThread, ...options }, async (setup) => {
    const evolution = new Evolution(setup);
    const layouts = [];
    const sample = setup.domain.sampler([ONE]);
    setup.events.on('step', () =>
      layouts.push(
        sample(0).map(({ level, coordinates }) => [
          level,
          ...coordinates.flatMap((x) => [x[0], x.at(-1)]),
        ]),
      ),
    );
    use(setup);
    const { results } = await evolution.run();
    return { results, layouts, saved: evolution.save() };
  });

export const bitsOf = ({ saved }) =>
  Object.values(saved.domain)
    .reduce((hash, values) => hash.update(values), createHash('sha256'))
    .digest('hex');
