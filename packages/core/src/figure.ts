/** A plot, as data alone. `setup.events.emit('figure', figure)` puts it in the run's report. */
export interface Figure {
  /** A later figure with the same title replaces this one. */
  readonly title: string;
  readonly caption?: string;
  readonly x: FigureAxis;
  readonly y: FigureAxis;
  /** Whether a unit is equally long on both axes, as for orbits and shapes. */
  readonly equalAspect?: boolean;
  readonly curves: readonly Curve[];
}

export interface FigureAxis {
  readonly label: string;
  /** A logarithmic axis shows the absolute value. */
  readonly log?: boolean;
}

/** Points in the order of drawing; one that is not finite leaves a gap. */
export interface Curve {
  readonly label?: string;
  readonly x: ArrayLike<number>;
  readonly y: ArrayLike<number>;
  /** By default, `line`. */
  readonly style?: 'line' | 'dashed' | 'points';
}
