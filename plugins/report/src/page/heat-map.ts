import type { ColourScale } from './colours.js';
import { numberText, placed, rangeOf, type Range } from './numbers.js';
import type { Picture } from './plot.js';

/** One quantity on a line or rectangle of points. */
export interface Sheet {
  readonly level: number;
  readonly coordinates: readonly Float64Array[];
  readonly values: Float32Array;
}

/** Beyond this ratio of its sides, a map is stretched to fill the plot. */
const MOST_OBLONG = 3;

/** Each point's cell reaches halfway to its neighbours. */
function edgesOf(x: Float64Array): number[] {
  const last = x.length - 1;
  const beyond = (end: number, inner = end): number => end + (end - inner) / 2;
  const between = Array.from(x.subarray(1), (each, n) => (each + x[n]) / 2);
  return [beyond(x[0], x[1]), ...between, beyond(x[last], x[last - 1])];
}

/** The image of a rectangle when each axis takes one of these signs. */
export function reflected({ level, coordinates, values }: Sheet, signs: readonly number[]): Sheet {
  if (signs.every((sign) => sign > 0)) return { level, coordinates, values };
  const [nx, ny] = coordinates.map(({ length }) => length);
  const source = (n: number, a: number): number => (signs[a] > 0 ? n : [nx, ny][a] - 1 - n);
  return {
    level,
    coordinates: coordinates.map((x, a) => x.map((_, n) => signs[a] * x[source(n, a)])),
    values: values.map((_, at) => values[source(at % nx, 0) + nx * source(Math.floor(at / nx), 1)]),
  };
}

/** A square about all the places where the finest level has been. */
export function closeUp(sheets: readonly Sheet[]): Range[] {
  const finest = sheets.reduce((most, { level }) => Math.max(most, level), 0);
  const fine = sheets.filter(({ level }) => level === finest);
  const ranges = [0, 1].map((a) => rangeOf(fine.map(({ coordinates }) => coordinates[a])));
  const reach = Math.max(...ranges.map(([low, high]) => high - low));
  return ranges.map(([low, high]) => [(low + high) / 2 - reach, (low + high) / 2 + reach]);
}

/** Later sheets cover earlier ones. */
export function heatMap(
  sheets: readonly Sheet[],
  labels: readonly string[],
  { colourOf }: ColourScale,
  log: boolean,
): Picture {
  const edges = sheets.map(({ coordinates }) => coordinates.map(edgesOf));
  const ranges = [0, 1].map((a) => rangeOf(edges.map((each) => each[a])));
  const [width, height] = ranges.map(([low, high]) => high - low);
  return {
    axes: labels.map((label) => ({ label })),
    ranges,
    equalAspect: Math.max(width / height, height / width) < MOST_OBLONG,
    draw(context, project) {
      sheets.forEach(({ coordinates: [{ length }], values }, s) => {
        const [xs, ys] = edges[s].map((along, a) => along.map((at) => Math.round(project[a](at))));
        values.forEach((value, at) => {
          const [i, j] = [at % length, Math.floor(at / length)];
          context.fillStyle = colourOf(placed(value, log));
          context.fillRect(xs[i], ys[j], xs[i + 1] - xs[i], ys[j + 1] - ys[j]);
        });
      });
    },
    describe(x, y) {
      const cellsOf = (along: number[][]): number[] =>
        [x, y].map((at, a) => along[a].findIndex((edge) => edge > at) - 1);
      const s = edges.findLastIndex((along) => cellsOf(along).every((n) => n >= 0));
      if (s < 0) return '';
      const [
        [i, j],
        {
          coordinates: [xs, ys],
          values,
        },
      ] = [cellsOf(edges[s]), sheets[s]];
      return `${numberText(values[i + j * xs.length], 6)} at (${numberText(xs[i], 3)}, ${numberText(ys[j], 3)})`;
    },
  };
}
