/** The C that every native kernel starts with. Vector types need no header, which saves time. */
import { GUESS } from '../schedule.js';

export const prelude = (lanes: number): string => `#define LANES ${lanes}
typedef long long Int;
typedef double V __attribute__((vector_size(8 * LANES), aligned(8), may_alias));
typedef Int Mask __attribute__((vector_size(8 * LANES)));
typedef unsigned long long Bits __attribute__((vector_size(8 * LANES)));
#define INLINE static inline __attribute__((always_inline, unused))
#define EACH_LANE(value) V r; for (int l = 0; l < LANES; l++) r[l] = value; return r

#ifndef __has_builtin
#define __has_builtin(name) 0
#endif
#if __has_builtin(__builtin_elementwise_fma) && (defined(__FMA__) || defined(__aarch64__))
#define v_fma __builtin_elementwise_fma
#elif LANES == 8 && defined(__AVX512F__)
#define v_fma(a, b, c) __builtin_ia32_vfmaddpd512_mask(a, b, c, -1, 4)
#elif LANES == 4 && defined(__FMA__)
#define v_fma __builtin_ia32_vfmaddpd256
#elif defined(__FMA__) || defined(__aarch64__)
INLINE V v_fma(V a, V b, V c) { EACH_LANE(__builtin_fma(a[l], b[l], c[l])); }
#else
#define v_fma(a, b, c) ((a) * (b) + (c))
#endif
/* Left to itself, GCC shares one negation between products and so loses the instruction. */
#if LANES == 8 && defined(__AVX512F__) && __has_builtin(__builtin_ia32_vfnmaddpd512_mask)
#define v_fnma(a, b, c) __builtin_ia32_vfnmaddpd512_mask(a, b, c, -1, 4)
#elif LANES == 4 && defined(__FMA__) && __has_builtin(__builtin_ia32_vfnmaddpd256)
#define v_fnma __builtin_ia32_vfnmaddpd256
#else
#define v_fnma(a, b, c) v_fma(-(a), b, c)
#endif
#if defined(__FMA__) || defined(__aarch64__)
INLINE V v_residue(V a, V b, V c) { return v_fma(a, b, -c); }
#else
INLINE V upper_half(V a) { V scaled = a * 134217729.0; return scaled - (scaled - a); }
INLINE V v_residue(V a, V b, V c) {
  V p = upper_half(a), q = upper_half(b);
  return p * q - c + p * (b - q) + (a - p) * q + (a - p) * (b - q);
}
#endif

INLINE V lane_numbers(void) { EACH_LANE(l); }
INLINE V choose(Mask m, V a, V b) { return (V)((m & (Mask)a) | (~m & (Mask)b)); }
INLINE V v_less(V a, V b, V then, V otherwise) { return choose((Mask)(a < b), then, otherwise); }
/* Both pass a NaN on, as the other back ends do. */
INLINE V v_min(V a, V b) { return choose((Mask)(a < b) | (Mask)(a != a), a, b); }
INLINE V v_max(V a, V b) { return choose((Mask)(a > b) | (Mask)(a != a), a, b); }
INLINE V v_abs(V a) { return (V)((Mask)a & 0x7fffffffffffffffLL); }
/* Tuned for narrower units, GCC would pass the halves of a root through memory, and stall. */
#if LANES == 4 && defined(__AVX__) && __has_builtin(__builtin_ia32_sqrtpd256)
#define v_sqrt __builtin_ia32_sqrtpd256
#else
INLINE V v_sqrt(V a) { EACH_LANE(__builtin_sqrt(a[l])); }
#endif
INLINE V v_guess(V a) { return (V)(${GUESS.bits}ULL${GUESS.shifts.map((n) => ` - ((Bits)a >> ${n})`).join('')}); }
#define UNARY(f) static __attribute__((noinline, unused)) V v_##f(V a) { EACH_LANE(__builtin_##f(a[l])); }
#define BINARY(f) static __attribute__((noinline, unused)) V v_##f(V a, V b) { EACH_LANE(__builtin_##f(a[l], b[l])); }
UNARY(exp) UNARY(log) UNARY(sin) UNARY(cos) UNARY(tan) UNARY(asin) UNARY(acos) UNARY(atan)
UNARY(sinh) UNARY(cosh) UNARY(tanh) UNARY(asinh) UNARY(atanh) BINARY(pow) BINARY(atan2)

static __attribute__((noinline, unused)) void store_first(char *to, V value, Int count) {
  for (int l = 0; l < LANES - 1; l++) if (l < count) ((double *)to)[l] = value[l];
}
INLINE int any_lane(Mask m) { Int any = 0; for (int l = 0; l < LANES; l++) any |= m[l]; return any != 0; }
`;
