import type { FunctionName } from './node.js';

/** The numerical meaning of every function in an expression. */
export const implementations: Readonly<Record<FunctionName, (...args: number[]) => number>> = {
  reciprocal: (x) => 1 / x,
  sqrt: Math.sqrt,
  abs: Math.abs,
  exp: Math.exp,
  log: Math.log,
  sin: Math.sin,
  cos: Math.cos,
  tan: Math.tan,
  asin: Math.asin,
  acos: Math.acos,
  atan: Math.atan,
  sinh: Math.sinh,
  cosh: Math.cosh,
  tanh: Math.tanh,
  asinh: Math.asinh,
  atanh: Math.atanh,
  pow: Math.pow,
  atan2: Math.atan2,
  min: Math.min,
  max: Math.max,
  less: (a, b, then, otherwise) => (a < b ? then : otherwise),
  advect: (velocity, gradient) => velocity * gradient,
};
