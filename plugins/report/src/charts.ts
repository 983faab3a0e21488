/** Turns figures and time series into the page's charts, of bounded size. */
import type { Figure, Series } from '@lapse/core';
import { cellsOf, numberOf, widthOf } from '@lapse/output/internal';
import type { PackedFigure } from './data.js';

/** Points in all time series together, and in all curves of one figure. */
const BUDGET = { series: 100_000, figure: 50_000 };
const LEAST_POINTS = 200;
/** An analysis with more series than this gets one chart for all, with this many shown at first. */
const FEW = 4;
/** Values of one sign that span more than this ratio start on a logarithmic axis. */
const WIDE_RATIO = 1000;

export const pack = ({ buffer, byteOffset, byteLength }: ArrayBufferView): string =>
  Buffer.from(buffer, byteOffset, byteLength).toString('base64');

/** The ends, and the least and greatest value of each stretch, so that no peak is lost. */
function thinned(y: ArrayLike<number>, most: number): number[] {
  const stretch = y.length <= most ? 1 : Math.ceil((2 * y.length) / most);
  const kept = new Set<number>();
  for (let from = 0; from < y.length; from += stretch) {
    let [low, high] = [from, from];
    for (let at = from; at < Math.min(from + stretch, y.length); at++) {
      if (y[at] < y[low]) low = at;
      if (y[at] > y[high]) high = at;
    }
    if (from === 0) kept.add(0);
    kept.add(Math.min(low, high)).add(Math.max(low, high));
  }
  return y.length > 0 ? [...kept.add(y.length - 1)] : [];
}

export function packFigure(figure: Figure, budget = BUDGET.figure): PackedFigure {
  const most = Math.max(LEAST_POINTS, budget / figure.curves.length);
  const curves = figure.curves.map((curve) => {
    const kept = thinned(curve.y, most);
    const [x, y] = [curve.x, curve.y].map((all) =>
      pack(Float64Array.from(kept, (at) => all[at] ?? NaN)),
    );
    return { ...curve, x, y };
  });
  return { ...figure, curves };
}

function curvesOf(name: string, { times, values }: Series): Figure['curves'] {
  const width = widthOf(values);
  const rows = values.map(cellsOf);
  return Array.from({ length: width }, (_, column) => ({
    label: width > 1 ? `${name}[${column}]` : name,
    x: times,
    y: rows.map((row) => numberOf(row[column])),
  })).filter(({ y }) => y.some(Number.isFinite));
}

function spansDecades(curves: Figure['curves']): boolean {
  // The first value is often zero up to round-off, which says nothing about the rest.
  const values = curves.flatMap(({ y }) => Array.from(y).slice(1)).filter((y) => y);
  const least = values.reduce((a, b) => Math.min(a, b), Infinity);
  return least > 0 && values.some((y) => y > WIDE_RATIO * least);
}

/** `labels` gives, by the name of a series, the analysis that measures it. */
export function seriesCharts(
  all: ReadonlyMap<string, Series>,
  labels: ReadonlyMap<string, string>,
): PackedFigure[] {
  const analyses = new Map<string, [string, Figure['curves']][]>();
  for (const [name, series] of all) {
    const [label, curves] = [labels.get(name) ?? name, curvesOf(name, series)];
    if (curves.length > 0) analyses.set(label, [...(analyses.get(label) ?? []), [name, curves]]);
  }
  const charts = [...analyses].flatMap(([label, members]): typeof members =>
    members.length > FEW ? [[label, members.flatMap(([, curves]) => curves)]] : members,
  );
  const count = charts.reduce((sum, [, curves]) => sum + curves.length, 0);
  return charts.map(([title, curves]) => {
    const y = { label: '', log: spansDecades(curves.slice(0, FEW)) };
    const marked = curves.map((curve, at) => ({ ...curve, hidden: at >= FEW }));
    const budget = (BUDGET.series * curves.length) / count;
    return packFigure({ title, x: { label: 't' }, y, curves: marked }, budget);
  });
}
