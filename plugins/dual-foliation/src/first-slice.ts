/** What all initial data on the slice T = H(R) share. */
import {
  blaming,
  equations,
  formula,
  InputError,
  located,
  type Equations,
  type Expr,
  type Setup,
} from '@lapse/core';
import {
  coordinates,
  derivation,
  divide,
  evaluate,
  joinEquations,
  multiply,
  ONE,
  parseEquations,
  Scope,
  ZERO,
  type Rewrite,
} from '@lapse/tensor';
import { Chart, RADIUS, valueIn } from './chart.js';
import { formulationOptions, hyperboloidalHarmonic, UNKNOWNS } from './formulation.js';
import { weightsOf } from './reduction.js';

/** The most that R dR/dx times a profile may be at scri. */
const NEGLIGIBLE = 1e-3;

export class FirstSlice {
  readonly chart: Chart;
  private readonly isEikonal: boolean;

  constructor(private readonly setup: Setup) {
    const { formulation } = setup.problem;
    if (formulation?.component.name !== hyperboloidalHarmonic.name) {
      const cause = `these data are for the formulation "${hyperboloidalHarmonic.name}"`;
      throw located(new InputError(cause, [['initial_data'], ['formulation']]));
    }
    const options = formulationOptions.parse(formulation.options);
    this.chart = new Chart(options);
    this.isEikonal = options.slices === 'eikonal';
  }

  /** The formula of the option `key`, in which r is the harmonic radius. */
  profile(key: string, text: string): Expr {
    const { chart, setup } = this;
    const value = blaming(['initial_data', key], () =>
      formula(text, { ...setup.params, r: RADIUS }),
    );
    const weighted = chart.onGrid(multiply(value, RADIUS, chart.value('stretch')));
    const [remainder] = evaluate([weighted], { x: chart.edge, y: 0, z: 0, t: 0 });
    if (Math.abs(remainder) < NEGLIGIBLE) return value;
    const power = chart.options.compactification + 1;
    const cause = `no such slice reaches scri: ${key} must fall off faster than 1 / r^${power}`;
    throw new InputError(cause, [[key]]);
  }

  /** d/dR along the slice; `slopes` gives it for solved fields. */
  along(slopes: ReadonlyMap<Expr, Expr> = new Map()): Rewrite {
    return derivation((leaf) => {
      if (leaf === coordinates[0]) return divide(1, this.chart.value('stretch'));
      return leaf === RADIUS ? ONE : (slopes.get(leaf) ?? ZERO);
    });
  }

  /** The stored fields, from equations that give each unknown u, and ∂T u as `uRate` unless it is 0. */
  stored(data: Equations, along: Rewrite): Equations {
    const { chart } = this;
    const environment = new Scope(joinEquations(chart.equations, data));
    const [wp, wm] = weightsOf(chart);
    const frame = equations({ R: RADIUS, M: chart.options.mass })`
      excess = light + drift - slowing
      riseP = gap - excess tilt
      riseM = 1 + (1 + light - drift) tilt
      # This makes eikonal slices start as the height function's.
      lag = far excess (1 + 4 M / R) riseM / riseP
    `;
    const exported = (name: string, value: Expr): Equations =>
      parseEquations(`export ${name} = value`, { value: chart.onGrid(value) });
    const passages = Object.keys(UNKNOWNS).flatMap((name) => {
      const u = valueIn(environment, name);
      const rate = environment.lookup(`${name}Rate`, 0) ?? 0;
      const scope = new Scope(
        equations({ u, rate, wp, wm, along })`
          ${frame}
          Hat = chi u
          plus = wp / exp(delta) ((1 + light + drift) along(Hat) + riseP chi rate)
          minus = wm / exp(delta) ((drift - 1 - light) along(Hat) + riseM chi rate)
          Mean = (plus + minus) / 2
          Slope = (plus - minus) / 2
        `,
        { environment },
      );
      return ['Hat', 'Mean', 'Slope'].map((part) => exported(name + part, valueIn(scope, part)));
    });
    if (this.isEikonal)
      passages.push(exported('lag', valueIn(new Scope(frame, { environment }), 'lag')));
    return joinEquations(...passages);
  }
}
