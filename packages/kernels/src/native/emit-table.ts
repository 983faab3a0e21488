/** A pass that reads or changes rows of a table, as C. Rows are found for a whole vector of points at once. */
import { BYTES } from '../addressing.js';
import type { Schedule } from '../schedule.js';
import { ROW_LANES, rowWidth, type TableAccess } from '../tables.js';

/** Adding 2⁵² to a whole number leaves it in the low bits. */
const WHOLE = '0x1p52';

/** What a kernel with such a pass adds to the prelude. */
export const TABLE_PRELUDE = `
typedef double Q __attribute__((vector_size(${BYTES * ROW_LANES}), aligned(8), may_alias));
#if defined(__FMA__) && __has_builtin(__builtin_ia32_vfmaddpd256)
#define q_fma(w, a, b) __builtin_ia32_vfmaddpd256((Q){w, w, w, w}, a, b)
#else
#define q_fma(w, a, b) ((b) + (w) * (a))
#endif`;

/** What happens at one point, whose scratch starts at `p`, with the rows `r0`, … and the weights `w0`, …. */
function atPoint({ kind, rows, values }: TableAccess<number>): string[] {
  return Array.from({ length: rowWidth(values.length) / ROW_LANES }, (_, group) => {
    const own = values
      .slice(group * ROW_LANES, (group + 1) * ROW_LANES)
      .map((slot) => `p[${slot} * LANES]`);
    if (kind === 'read') {
      const total = rows
        .slice(1)
        .reduce(
          (sum, _, n) => `q_fma(w${n + 1}, r${n + 1}[${group}], ${sum})`,
          `w0 * r0[${group}]`,
        );
      return `q = ${total}; ${own.map((value, lane) => `${value} = q[${lane}];`).join(' ')}`;
    }
    const changes = rows.map((_, n) => {
      const entry = `r${n}[${group}]`;
      return `${entry} = ${kind === 'add' ? `q_fma(w${n}, q, ${entry})` : `w${n} * q`};`;
    });
    return `q = (Q){${own.join(', ')}}; ${changes.join(' ')}`;
  });
}

export function emitTablePass(
  access: TableAccess<number>,
  number: number,
  { arrays, scratchSlots }: Schedule,
): string {
  const { table, rows, values } = access;
  const array = arrays.indexOf(table);
  const each = (text: (row: (typeof rows)[number], n: number) => string, between = ', '): string =>
    rows.map(text).join(between);
  return `static __attribute__((noinline)) int pass${number}(const Row *row, const double *u, V *s, double *lines, Int n) {
  double *table = (double *)row->at[${array}];
  const double last = row->stride[${array}][0] / ${BYTES} - ${rowWidth(values.length)};
  int failed = 0;
  for (Int i = 0; i < n; i += LANES, s += ${scratchSlots}) {
    const Mask inside = ${each(({ start }) => `(Mask)(s[${start}] >= 0) & (Mask)(s[${start}] <= last)`, ' & ')};
    const Mask starts[] = {${each(({ start }) => `(Mask)(s[${start}] + ${WHOLE}) & 0xfffffffffffffLL`)}};
    const Int count = n - i < LANES ? n - i : LANES;
    for (Int l = 0; l < count; l++) {
      if (!inside[l]) { failed = 1; continue; }
      double *p = (double *)s + l;
      const double ${each(({ weight }, n) => `w${n} = p[${weight} * LANES]`)};
      Q q, ${each((_, n) => `*r${n} = (Q *)(table + starts[${n}][l])`)};
      ${atPoint(access).join('\n      ')}
    }
  }
  return failed;
}
`;
}
