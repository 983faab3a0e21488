import { basename, join, resolve } from 'node:path';
import { component, z, type Evolution, type Setup } from '@lapse/core';
import {
  attempt,
  enabled,
  keepFresh,
  onSchedule,
  quantitiesOf,
  replaceText,
  type Quantity,
} from '@lapse/output/internal';
import { packFigure, seriesCharts } from './charts.js';
import type { PackedFigure } from './data.js';
import { documentOf, loadAssets, plotsIn, type Assets } from './document/document.js';
import type { Standing } from './document/outcome.js';
import { setUp } from './document/set-up.js';
import { SliceRecorder, usualQuantities } from './slices.js';

export const REPORT_FILE = 'report.html';
const USUAL_INTERVALS = 24;

const options = z.object({
  enabled,
  of: z
    .array(z.string())
    .optional()
    .describe(
      'terms to show as slices, such as alpha or K_ij K^ij; by default three evolved scalars',
    ),
  every: z
    .number()
    .nonnegative()
    .optional()
    .describe(`time between slices; by default 1/${USUAL_INTERVALS} of the evolution`),
});

/** Gathers what happens in a run, and writes it down on request. */
class Reporter {
  private standing: Standing = {
    status: 'running',
    results: {},
    expectations: [],
    performance: {},
  };
  private evolution?: Evolution;
  private recorder?: SliceRecorder;
  private readonly figures = new Map<string, PackedFigure>();
  private readonly labels = new Map<string, string>();
  private readonly path: string;

  constructor(
    private readonly setup: Setup,
    private readonly directory: string,
    private readonly assets: Assets,
  ) {
    this.path = join(directory, REPORT_FILE);
    const note = (news: Partial<Standing>): void =>
      void (this.standing = { ...this.standing, ...news });
    setup.events
      .on('start', (evolution) => (this.evolution = evolution))
      .on('measured', (label, _, values) =>
        Object.keys(values).forEach((name) => this.labels.set(name, label)),
      )
      .on('figure', (figure) => this.figures.set(figure.title, packFigure(figure)))
      .on('progress', (fraction, reason) => note({ fraction, reason }))
      .on('finished', ({ status, reason, results, performance = {} }) =>
        note({ status, reason, results, performance }),
      )
      .on('failed', ({ message }) => note({ status: 'failed', reason: message }))
      .on('judged', note);
  }

  recordSlices(chosen: readonly Quantity[] | undefined, every: number | undefined): void {
    const { setup } = this;
    const earlier = setup.host.resume && plotsIn(this.path)?.slices;
    const { start = 0, until = start } = setup.problem.time ?? {};
    // Pictures are not worth a run: if they cannot be made, the report goes without.
    const tryTo = (work: () => void): void => {
      if (!attempt(setup, 'the slices of the report', work, 'notice')) this.recorder = undefined;
    };
    setup.events.on('start', (evolution) =>
      tryTo(
        () =>
          (this.recorder = new SliceRecorder(evolution, chosen ?? usualQuantities(setup), earlier)),
      ),
    );
    onSchedule(setup, every ?? (until - start) / USUAL_INTERVALS, () =>
      tryTo(() => this.recorder?.take()),
    );
  }

  readonly write = (): void => {
    const { problem } = this.setup;
    const series = this.evolution?.series ?? new Map();
    const latest = [...series].map(([name, { values }]) => [name, values.at(-1)]);
    const report = {
      title: problem.description ?? basename(resolve(this.directory)),
      standing: {
        ...this.standing,
        results: { ...Object.fromEntries(latest), ...this.standing.results },
      },
      plots: {
        figures: [...this.figures.values()],
        series: seriesCharts(series, this.labels),
        slices: this.recorder?.slices,
      },
      setUp: setUp(problem, this.directory),
    };
    replaceText(this.path, documentOf(report, this.assets));
  };
}

export const report = component({
  kind: 'output',
  name: 'report',
  description: 'One page with the results, time series, slices of the fields and the set-up',
  options,
  create({ enabled, of, every }, { setup, label }) {
    const chosen = of?.length ? quantitiesOf(setup, label, of) : undefined;
    return {
      attach() {
        const { directory, events, host } = setup;
        if (!enabled || !directory) return;
        const begin = (): void => {
          const reporter = new Reporter(setup, directory, loadAssets());
          if (of?.length !== 0) reporter.recordSlices(chosen, every);
          keepFresh(setup, 'the report', reporter.write);
          events.on('judged', () => attempt(setup, 'the report', reporter.write, 'silence'));
          // A resumed run keeps its old report until there is more to show.
          if (!host.resume) reporter.write();
        };
        attempt(setup, 'the report', begin, 'notice');
      },
    };
  },
});
