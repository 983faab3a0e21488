/** Records the waves during an evolution, and analyses them at its end. */
import {
  attemptFit,
  RunError,
  type Evolution,
  type Observer,
  type Results,
  type Value,
} from '@lapse/core';
import { admMassAt, hawkingMassAt } from '@lapse/horizons';
import { balanceOf, type Enclosed } from './balance.js';
import { extractor, type Sample } from './extraction.js';
import { figuresOf } from './figures.js';
import { lossesOf } from './fluxes.js';
import {
  measuredModes,
  radiationOf,
  type Extrapolation,
  type Radiation,
  type Recording,
} from './infinity.js';
import { indexOf, type Mode } from './modes.js';
import { fitRingdown } from './ringdown.js';
import { peakOf } from './sampling.js';
import type { WaveOptions } from './waves.js';

/** A measured mass below this fraction of the radius is the error of a flat spacetime. */
const NEGLIGIBLE_MASS = 1e-6;

type Saved = [
  mass: number,
  times: number[],
  samples: Sample[][],
  adm?: number[],
  hawking?: number[],
];

export class Detector implements Observer {
  readonly extrapolation: Extrapolation['extrapolation'];
  /** Known once the first state is measured. */
  mass = 0;
  private readonly radii: readonly number[];
  private readonly mode: Mode;
  private readonly extract: () => Sample[];
  private readonly weigh: () => number;
  private readonly admMass: () => number;
  /** Only if the balance is wanted. */
  private readonly hawkingMass?: () => number;
  private times: number[] = [];
  /** Within the outermost sphere. */
  private enclosed: Enclosed = { adm: [], hawking: [] };
  /** By time, then by radius. */
  private samples: Sample[][] = [];

  constructor(
    private readonly evolution: Evolution,
    readonly label: string,
    private readonly options: WaveOptions,
  ) {
    const radii = (this.radii = options.radii.toSorted((a, b) => a - b));
    const outermost = radii[radii.length - 1];
    const { mass, extrapolation } = options;
    const admMass = (this.admMass = admMassAt(evolution, outermost));
    if (options.balance) this.hawkingMass = hawkingMassAt(evolution, outermost);
    this.weigh = () => mass ?? [admMass()].find((m) => m > NEGLIGIBLE_MASS * outermost) ?? 0;
    this.extrapolation =
      extrapolation ?? (radii.length > 1 ? Math.min(2, radii.length - 1) : 'perturbative');
    this.mode = options.mode ?? [2, evolution.domain.symmetry?.rotations === 'axial' ? 0 : 2];
    this.extract = extractor(evolution, radii, options.l_max);
  }

  get recordings(): Recording[] {
    const times = Float64Array.from(this.times);
    return this.radii.map((radius, at) => ({
      radius,
      times,
      samples: this.samples.map((all) => all[at]),
    }));
  }

  get radiation(): Radiation | undefined {
    const { options, mass, extrapolation } = this;
    return radiationOf(this.recordings, { ...options, mass, extrapolation });
  }

  measure(): Results {
    const { radii, times, evolution } = this;
    if (times.length === 0) this.mass = this.weigh();
    const samples = this.extract();
    if (samples[0][0] <= 2 * this.mass)
      throw new RunError(`the sphere of radius ${radii[0]} is not outside 2M; extract further out`);
    // A sliver of a last step would spoil the interpolation in time.
    const [before = -Infinity, latest = -Infinity] = times.slice(-2);
    if (!(times.length > 1 && evolution.time - latest < (latest - before) / 10)) {
      times.push(evolution.time);
      this.samples.push(samples);
      if (this.hawkingMass) {
        this.enclosed.adm.push(this.admMass());
        this.enclosed.hawking.push(this.hawkingMass());
      }
    }
    const [outermost, at] = [radii.length - 1, 2 + 2 * indexOf(this.mode)];
    return {
      [this.named('psi4')]: samples[outermost]
        .slice(at, at + 2)
        .map((part) => part * radii[outermost]),
    };
  }

  finish(): Results {
    const { evolution, label, mode, options, radiation, recordings } = this;
    const outermost = recordings[recordings.length - 1];
    const [time, height] = peakOf(outermost.times, measuredModes(outermost).signals[indexOf(mode)]);
    const losses = radiation && lossesOf(radiation);
    const window = options.ringdown;
    const ringdown =
      radiation &&
      window &&
      attemptFit(evolution.setup.events, this.named('frequency'), () =>
        fitRingdown(radiation.psi4.times, radiation.psi4.signals[indexOf(mode)], mode, window),
      );
    for (const figure of radiation ? figuresOf(label, radiation, mode, ringdown) : [])
      evolution.setup.events.emit('figure', figure);
    const balance =
      radiation && options.balance
        ? balanceOf(label, outermost, this.enclosed, radiation, this.mass)
        : undefined;
    if (balance?.figure) evolution.setup.events.emit('figure', balance.figure);
    const results: Results = {
      psi4_peak: height * outermost.radius,
      psi4_peak_time: time,
      radiated_energy: losses?.energy ?? null,
      radiated_momentum: losses?.momentum ?? null,
      radiated_angular_momentum: losses?.angularMomentum ?? null,
      ...(options.balance && {
        energy_drift: balance?.drifts.adm ?? null,
        hawking_drift: balance?.drifts.hawking ?? null,
      }),
      ...(options.ringdown && {
        frequency: ringdown?.modes[0].frequency ?? null,
        ringdown_residual: ringdown?.residual ?? null,
      }),
      ...(options.ringdown?.overtones && {
        overtones: ringdown?.modes.slice(1).map(({ frequency }) => frequency) ?? null,
      }),
    };
    return Object.fromEntries(
      Object.entries(results).map(([name, value]) => [this.named(name), value]),
    );
  }

  save(): Value {
    const { adm, hawking } = this.enclosed;
    return structuredClone([this.mass, this.times, this.samples, adm, hawking]);
  }

  restore(state: Value): void {
    const [mass, times, samples, adm = [], hawking = []] = structuredClone(state) as Saved;
    [this.mass, this.times, this.samples, this.enclosed] = [mass, times, samples, { adm, hawking }];
  }

  private named(result: string): string {
    return this.label === 'waves' ? result : `${this.label}_${result}`;
  }
}
