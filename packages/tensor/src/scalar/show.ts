import { AXIS_NAMES } from './build.js';
import type { Expr } from './node.js';

/** An expression as text, for messages; operands below `depth` are elided. */
export function show(expr: Expr, depth = 6): string {
  if (depth === 0 && expr.args.length > 0) return '…';
  const args = expr.args.map((arg) => show(arg, depth - 1));
  switch (expr.op) {
    case 'constant':
      return String(expr.value);
    case 'symbol':
      return expr.name;
    case 'field': {
      const axes = expr.derivative.map((order, axis) => AXIS_NAMES[axis].repeat(order)).join('');
      return axes ? `d_${axes}(${expr.name})` : expr.name;
    }
    case 'element':
      return `${expr.name}[${expr.index.join(', ')}]`;
    case 'sum': {
      const terms = args.map((arg, at) =>
        expr.weights[at] === 1 ? arg : `${expr.weights[at]} ${arg}`,
      );
      return `(${[...terms, ...(expr.offset ? [expr.offset] : [])].join(' + ')})`;
    }
    case 'product':
      return args.join(' ');
    case 'call':
      return `${expr.name}(${args.join(', ')})`;
  }
}
