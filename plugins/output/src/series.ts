import { appendFileSync } from 'node:fs';
import { join } from 'node:path';
import { component, z, type Evolution, type Series } from '@lapse/core';
import { replaceText, safeName } from './files.js';
import { loadHdf5, writeArray, type Group } from './hdf5.js';
import { cellsOf, cellText, numberOf, widthOf } from './table.js';
import { enabled, keepFresh } from './writing.js';

const FORMAT_VERSION = 1;

const columnsOf = (name: string, width: number): string[] => [
  'time',
  ...Array.from({ length: width }, (_, at) => safeName(name) + (width > 1 ? `[${at}]` : '')),
];

function linesOf({ times, values }: Series, from: number, width: number): string {
  const lines = values.slice(from).map((value, row) => {
    const cells = [times[from + row], ...cellsOf(value)];
    return `${Array.from({ length: width + 1 }, (_, at) => cellText(cells[at])).join('\t')}\n`;
  });
  return lines.join('');
}

/** One file for each series. Each is first written whole, which drops rows from after a checkpoint. */
class TextFiles {
  private readonly written = new WeakMap<Series, { rows: number; width: number }>();

  constructor(private readonly folder: string) {}

  update(name: string, series: Series): void {
    const path = join(this.folder, `${safeName(name)}.tsv`);
    const known = this.written.get(series);
    if (known?.rows === series.times.length) return;
    const width = Math.max(known?.width ?? 1, widthOf(series.values.slice(known?.rows)));
    // An append that fails may leave half a row, so the next attempt starts afresh.
    this.written.delete(series);
    if (known?.width === width) {
      appendFileSync(path, linesOf(series, known.rows, width));
    } else {
      const header = `# Lapse time series, format ${FORMAT_VERSION}\n# ${columnsOf(name, width).join('\t')}\n`;
      replaceText(path, header + linesOf(series, 0, width));
    }
    this.written.set(series, { rows: series.times.length, width });
  }
}

function fillHdf5(root: Group, all: ReadonlyMap<string, Series>): void {
  root.create_attribute('format', 'lapse-series');
  root.create_attribute('format_version', FORMAT_VERSION, [], '<i');
  for (const [name, { times, values }] of all) {
    const columns = columnsOf(name, widthOf(values));
    const table = new Float64Array(times.length * columns.length).fill(NaN);
    times.forEach((time, row) =>
      table.set([time, ...cellsOf(values[row]).map(numberOf)], row * columns.length),
    );
    const dataset = writeArray(root, safeName(name), table, [times.length, columns.length]);
    dataset.create_attribute('columns', columns);
  }
}

export const series = component({
  kind: 'output',
  name: 'series',
  description: 'What the analyses measure, as series/NAME.tsv or in series.h5',
  options: z.object({
    enabled,
    formats: z
      .array(z.enum(['text', 'hdf5']))
      .min(1)
      .default(['text'])
      .describe('one or both of "text" and "hdf5"'),
  }),
  create: ({ enabled, formats }, { setup }) => ({
    async attach() {
      const { directory, events } = setup;
      if (!enabled || !directory) return;
      const hdf5 = formats.includes('hdf5') ? await loadHdf5() : undefined;
      const text = formats.includes('text') ? new TextFiles(join(directory, 'series')) : undefined;
      let evolution: Evolution | undefined;
      events.on('start', (started) => (evolution = started));
      keepFresh(setup, 'the time series', () => {
        const all = evolution?.series;
        if (!all?.size) return;
        for (const [name, each] of all) text?.update(name, each);
        hdf5?.write(join(directory, 'series.h5'), (root) => fillHdf5(root, all));
      });
    },
  }),
});
