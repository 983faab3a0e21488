import { blaming, component, equations, formula, InputError } from '@lapse/core';
import { norm } from '@lapse/numerics';
import { add, divide, sum, ZERO, type Equations, type Expr } from '@lapse/tensor';
import { distanceFrom, options, strengthOf, type Options } from './holes.js';
import { chartsFor } from './layout.js';
import { cmcSlice } from './slice.js';

/** Ω is a rough guess times exp u. The guess vanishes at scri, so u needs no condition there. */
function dataEquations(
  { mean_curvature, scri_radius: scri, holes }: Options,
  profile: Expr,
): Equations {
  const flat = (mean_curvature * scri) / 6;
  const poles = holes.map((each) =>
    divide(1.3 * flat * Math.sqrt(strengthOf(each)) + 3 * each.radius, distanceFrom(each)),
  );
  const [{ position: first, spin }] = holes;
  const least = Math.max(...holes.map(({ position, radius }) => norm(position) + radius));
  return equations({ flat, scri, poles: add(1, sum(poles)), profile, first, spin, least })`
    ${cmcSlice(mean_curvature, scri, holes)}
    fields u
    export Omega = flat (1 - delta_ij x^i x^j / scri**2) / poles exp(u)
    export varpi = profile
    export rho = Omega**4 varpi**2 / 2
    # For one hole at rest in vacuum, the lapse that keeps the slice as it is.
    export alpha = 1 - (x^i - first^i) d_i(Omega) / Omega
    export holeSpin^i = spin^i
    export leastRadius = least
  `;
}

function check({ holes, scri_radius }: Options): void {
  holes.forEach((each, n) => {
    const refuse = (cause: string, ...keys: string[]): never => {
      throw new InputError(
        cause,
        keys.map((key) => ['holes', n, key]),
      );
    };
    if (norm(each.position) + each.radius >= scri_radius)
      refuse(`no slice exists: the hole reaches scri, at radius ${scri_radius}`, 'radius');
    if (each.surface !== 'trumpet') return;
    if (norm(each.q) > 0) refuse('no trumpet exists with the term q, which outgrows c', 'q');
    if (each.c === 0 && norm(each.spin) === 0) refuse('no trumpet exists without c or spin', 'c');
  });
}

export const hyperboloidalBowenYork = component({
  kind: 'initial_data',
  name: 'hyperboloidal-bowen-york',
  description:
    'Spinning, boosted holes on a slice of constant mean curvature that ends at scri (Buchman et al. 2009)',
  options,
  create(chosen, { setup }) {
    check(chosen);
    const { scalar_momentum: text } = chosen;
    const profile = text
      ? blaming(['initial_data', 'scalar_momentum'], () => formula(text, setup.params))
      : ZERO;
    const charts = blaming(['initial_data', 'holes'], () => chartsFor(chosen, profile));
    const data = dataEquations(chosen, profile);
    const notify = (message: string): void => void setup.events.emit('notice', message);
    return {
      equations: data,
      solve: async () => (await import('./solve.js')).solveBowenYork(chosen, data, charts, notify),
    };
  },
});
