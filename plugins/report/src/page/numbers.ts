export type Range = [low: number, high: number];

function bytesOf(packed: string): ArrayBuffer {
  const text = atob(packed);
  const bytes = new Uint8Array(text.length);
  for (let at = 0; at < text.length; at++) bytes[at] = text.charCodeAt(at);
  return bytes.buffer;
}

export const doubles = (packed: string): Float64Array => new Float64Array(bytesOf(packed));
export const singles = (packed: string): Float32Array => new Float32Array(bytesOf(packed));

/** Where a value lies on an axis. */
export const placed = (value: number, log?: boolean): number =>
  log ? Math.log10(Math.abs(value)) : value;

/** The range of the finite values, widened if they are all the same. */
export function rangeOf(lists: readonly Iterable<number>[], log?: boolean, margin = 0): Range {
  let [low, high] = [Infinity, -Infinity];
  for (const list of lists) {
    for (const value of list) {
      const at = placed(value, log);
      if (Number.isFinite(at)) [low, high] = [Math.min(low, at), Math.max(high, at)];
    }
  }
  if (low > high) return [0, 1];
  const size = Math.max(-low, high);
  const pad = high - low > 1e-12 * size ? margin * (high - low) : 0.05 * size || 1;
  return [low - pad, high + pad];
}

export function numberText(value: number, digits = 5): string {
  const size = Math.abs(value);
  const rounded = Number(value.toPrecision(digits));
  const text =
    size !== 0 && (size < 1e-3 || size >= 1e6) ? rounded.toExponential() : String(rounded);
  return text.replace('e+', 'e').replaceAll('-', '−');
}

/** Round values on a logarithmic axis, as their logarithms. */
export function logTicks([low, high]: Range, most: number): number[] {
  const step = Math.ceil((high - low) / most);
  const factors = high - low > most / 3 ? [1] : high - low > 0.9 ? [1, 2, 5] : [];
  if (factors.length === 0) {
    const rough = (10 ** high - 10 ** low) / most;
    const decade = 10 ** Math.floor(Math.log10(rough));
    const unit = decade * ([1, 2, 5].find((factor) => factor * decade >= rough) ?? 10);
    const first = Math.ceil(10 ** low / unit);
    const ticks = Array.from({ length: most + 1 }, (_, n) => Math.log10((first + n) * unit));
    return ticks.filter((tick) => tick <= high);
  }
  const first = Math.floor(low / step);
  return Array.from({ length: most + 2 }, (_, n) => (first + n) * step)
    .flatMap((power) => factors.map((factor) => power + Math.log10(factor)))
    .filter((tick) => tick >= low && tick <= high);
}
