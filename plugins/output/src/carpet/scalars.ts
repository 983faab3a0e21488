/** Time series in the text layouts of CarpetIOScalar and CarpetIOASCII. */
import type { Choice, Evolution, Series } from '@lapse/core';
import { cellsOf, numberOf, numberText } from '../table.js';
import { variableOf } from './names.js';

const REDUCTIONS: Record<string, string> = {
  min: 'minimum',
  max: 'maximum',
  mean: 'average',
  rms: 'norm2',
  max_abs: 'norm_inf',
};
const POINT_COLUMNS =
  'column format: 1:it 2:tl 3:rl 4:c 5:ml 6:ix 7:iy 8:iz 9:time 10:x 11:y 12:z 13:data';
const FIRST_DATA_COLUMN = 13;
/** PunctureTracker has room for this many. */
const SLOTS = 10;

const textOf = (header: readonly string[], rows: readonly number[][]): string =>
  [
    ...header.map((line) => `# ${line}`),
    ...rows.map((row) => row.map(numberText).join(' ')),
    '',
  ].join('\n');

/** Times at which something was absent have no row. */
const rowsOf = ({ times, steps = [], values }: Series): number[][] =>
  values.flatMap((value, at) => (typeof value === 'number' ? [[steps[at], times[at], value]] : []));

const pointRow = ([step, time, ...data]: number[]): number[] => [
  step,
  0,
  0,
  0,
  0,
  0,
  0,
  0,
  time,
  0,
  0,
  0,
  ...data,
];

/** The file of a reduction over the whole grid, if Carpet has a word for it. */
function reductionFile(choice: Choice | undefined): string | undefined {
  if (choice?.component.name !== 'reduce') return undefined;
  const { of, operation, inner_radius: inner, outer_radius: outer } = choice.options;
  const suffix = REDUCTIONS[String(operation)];
  return suffix && !inner && !outer ? `${variableOf(String(of)).name}.${suffix}.asc` : undefined;
}

function punctureText(tracks: readonly Series[]): string {
  const slots = Array.from({ length: SLOTS }, (_, slot) => slot);
  const columns = [...'txyz'].flatMap((part) => slots.map((slot) => `pt_loc_${part}[${slot}]`));
  const numbered = columns.map((name, at) => `${FIRST_DATA_COLUMN + at}:${name}`);
  const [{ times, steps = [] }] = tracks;
  const rows = times.map((time, row) => {
    const events = tracks.map(({ values }) => [time, ...cellsOf(values[row]).map(numberOf)]);
    const data = [0, 1, 2, 3].flatMap((part) => slots.map((slot) => events[slot]?.[part] ?? 0));
    return pointRow([steps[row], time, ...data]);
  });
  return textOf([POINT_COLUMNS, `data columns: ${numbered.join(' ')}`], rows);
}

/** The text of each file, by its name. */
export function scalarFiles({ series, setup }: Evolution): Map<string, string> {
  const analyses = new Map(Object.entries(setup.problem.analysis ?? {}));
  const files = new Map<string, string>();
  for (const [name, each] of series) {
    const [rows, reduction] = [rowsOf(each), reductionFile(analyses.get(name))];
    if (rows.length === 0) continue;
    if (reduction) files.set(reduction, textOf(['1:iteration 2:time 3:data'], rows));
    else files.set(`${variableOf(name).name}..asc`, textOf([POINT_COLUMNS], rows.map(pointRow)));
  }
  const tracker = [...analyses].find(([, { component }]) => component.name === 'punctures')?.[0];
  const tracks = Array.from(
    { length: SLOTS },
    (_, at) => series.get(`${tracker}_${at + 1}`) ?? [],
  ).flat();
  if (tracks.length > 0) files.set('puncturetracker-pt_loc..asc', punctureText(tracks));
  return files;
}
