/**
 * Sums that do not depend on the order of their terms. Each term is split into digits of a fixed
 * base, and digits add up without rounding.
 */
const BITS = 20;
const LEAST_EXPONENT = -1074;
const PLACES = Math.ceil((1024 - LEAST_EXPONENT) / BITS);
const UNITS = Array.from({ length: PLACES }, (_, place) => 2 ** (LEAST_EXPONENT + BITS * place));

/** The total of each place, and last that of the terms which are not finite. */
export type ExactSum = number[];

export const emptySum = (): ExactSum => new Array<number>(PLACES + 1).fill(0);

export function addTo(sum: ExactSum, term: number): void {
  if (!Number.isFinite(term)) return void (sum[PLACES] += term);
  let place = Math.floor((Math.log2(Math.abs(term)) - LEAST_EXPONENT) / BITS);
  for (let rest = term; rest !== 0; place--) {
    const digit = Math.trunc(rest / UNITS[place]);
    sum[place] += digit;
    rest -= digit * UNITS[place];
  }
}

export function totalOf(sums: readonly ExactSum[]): number {
  let total = 0;
  for (let place = 0; place <= PLACES; place++) {
    let digits = 0;
    for (const sum of sums) digits += sum[place];
    total += place < PLACES ? digits * UNITS[place] : digits;
  }
  return total;
}
