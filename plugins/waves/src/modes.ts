/** Signals split into harmonics of spin weight −2. */
export type Mode = readonly [l: number, m: number];

/** A complex function of time. */
export interface Signal {
  readonly real: Float64Array;
  readonly imaginary: Float64Array;
}

/** One signal for each mode, in the order of `modesUpTo`. */
export interface Waveform {
  readonly times: Float64Array;
  readonly signals: readonly Signal[];
}

export const indexOf = ([l, m]: Mode): number => l * (l + 1) + m - 4;

export const modesUpTo = (lMax: number): Mode[] =>
  Array.from({ length: (lMax + 1) ** 2 - 4 }, (_, at) => {
    const l = Math.floor(Math.sqrt(at + 4));
    return [l, at + 4 - l * (l + 1)];
  });

export const modesOf = ({ signals }: Waveform): Mode[] =>
  modesUpTo(Math.sqrt(signals.length + 4) - 1);

/** Applies a real linear operation to both parts. */
export const mapParts = (signal: Signal, map: (part: Float64Array) => Float64Array): Signal => ({
  real: map(signal.real),
  imaginary: map(signal.imaginary),
});

export const modulus = ({ real, imaginary }: Signal): Float64Array =>
  real.map((re, at) => Math.hypot(re, imaginary[at]));
