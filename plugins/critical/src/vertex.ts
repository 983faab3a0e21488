export type Sample = readonly [place: number, value: number];

/** The extremum of the parabola through three samples, of which the middle one is the most extreme. */
export function vertex([[x0, y0], [x1, y1], [x2, y2]]: readonly Sample[]): Sample {
  const [left, right] = [(y1 - y0) / (x1 - x0), (y2 - y1) / (x2 - x1)];
  const bend = (right - left) / (x2 - x0);
  const slope = left + bend * (x1 - x0);
  if (!bend || !Number.isFinite(bend)) return [x1, y1];
  const shift = -slope / (2 * bend);
  return [x1 + shift, y1 + (slope * shift) / 2];
}
