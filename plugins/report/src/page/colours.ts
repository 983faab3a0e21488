import type { Range } from './numbers.js';

/** Distinct on light and dark backgrounds. */
const CURVES = [
  '#4c6ef5',
  '#f0731d',
  '#12a579',
  '#d6409f',
  '#1ba3d1',
  '#b8960c',
  '#8b5cf6',
  '#7b8498',
];

export const curveColour = (index: number): string => CURVES[index % CURVES.length];

/** Lightness rises steadily, after the viridis map of Smith and van der Walt. */
const RISING = [
  '#440154',
  '#46327e',
  '#365c8d',
  '#277f8e',
  '#1fa187',
  '#4ac16d',
  '#a0da39',
  '#fde725',
];
const SIGNED = ['#1d3f8f', '#4a8bd0', '#b4d3ec', '#f7f7f5', '#f6c3a6', '#dd6a4b', '#8f1327'];
const SHADES = 256;

export interface ColourScale {
  readonly range: Range;
  readonly gradient: string;
  colourOf(value: number): string;
}

function shadesOf(stops: readonly string[]): string[] {
  const channels = stops.map((stop) => [1, 3, 5].map((at) => parseInt(stop.slice(at, at + 2), 16)));
  return Array.from({ length: SHADES }, (_, shade) => {
    const at = (shade / SHADES) * (stops.length - 1);
    const [from, to] = channels.slice(Math.floor(at));
    return `rgb(${from.map((value, c) => Math.round(value + (to[c] - value) * (at % 1)))})`;
  });
}

/** Values that take both signs in earnest get a scale with white at zero. */
export function colourScale([low, high]: Range, mayDiverge: boolean): ColourScale {
  const size = Math.max(-low, high);
  const isSigned = mayDiverge && Math.min(-low, high) > 0.05 * size;
  const range: Range = isSigned ? [-size, size] : [low, high];
  const stops = isSigned ? SIGNED : RISING;
  const shades = shadesOf(stops);
  return {
    range,
    gradient: `linear-gradient(to right, ${stops})`,
    colourOf(value) {
      const shade = Math.floor((SHADES * (value - range[0])) / (range[1] - range[0]));
      return shades[Math.max(0, Math.min(SHADES - 1, shade))] ?? 'transparent';
    },
  };
}
