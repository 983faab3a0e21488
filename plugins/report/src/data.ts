/** What the page's script draws. It is stored in the page as JSON, with arrays in base 64. */
import type { Curve, Figure } from '@lapse/core';

export const FORMAT_VERSION = 1;
export const DATA_ID = 'report-data';
/** The server of `lapse view` adds a meta tag of this name, and the page then keeps itself fresh. */
export const LIVE_MARK = 'lapse-live';

/** `x` and `y` hold doubles. */
export interface PackedCurve extends Omit<Curve, 'x' | 'y'> {
  readonly x: string;
  readonly y: string;
  readonly hidden?: boolean;
}

export interface PackedFigure extends Omit<Figure, 'curves'> {
  readonly curves: readonly PackedCurve[];
}

/** A line or a rectangle of points: doubles for the coordinates, singles for each quantity. */
export interface PackedPatch {
  readonly level: number;
  readonly coordinates: readonly string[];
  readonly values: readonly string[];
}

export interface Frame {
  readonly time: number;
  /** The coarsest first. */
  readonly patches: readonly PackedPatch[];
}

export interface Slices {
  readonly quantities: readonly string[];
  /** The labels of one or two axes. */
  readonly axes: readonly string[];
  /** Changes of sign of those axes that complete the picture, the identity first. */
  readonly images: readonly (readonly number[])[];
  readonly frames: readonly Frame[];
}

export interface PlotData {
  readonly format_version: number;
  readonly figures: readonly PackedFigure[];
  readonly series: readonly PackedFigure[];
  readonly slices?: Slices;
}
