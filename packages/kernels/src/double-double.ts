/**
 * Lowers a schedule to pairs of doubles, high + low, which hold 32 digits (Dekker 1971; Hida, Li and
 * Bailey 2001). Both emitters translate the result as they do any other schedule.
 */
import { asFraction, constant, element, symbol, type Expr } from '@lapse/tensor';
import { LINE, lowPart, SCRATCH } from './kernel.js';
import type { Element, Instruction, Operation, Schedule, ScheduledPass } from './schedule.js';

/** Positions of instructions. The low part of a `loose` pair may overlap the high part. */
interface Pair {
  readonly high: number;
  readonly low: number;
  readonly loose?: boolean;
}

/** What a double leaves out of the small fraction that it is the rounding of, such as 1/6. */
function roundingOf(value: number): number {
  const [numerator, denominator] = asFraction(value) ?? [value, 1];
  const scaled = (2 ** 27 + 1) * value;
  const upper = scaled - (scaled - value);
  // Each half of the value has so few bits that its product with the denominator is exact.
  return (numerator - upper * denominator - (value - upper) * denominator) / denominator || 0;
}

function lowOfUniform(uniform: Expr): Expr {
  if (uniform.op === 'symbol') return symbol(lowPart(uniform.name));
  return constant(uniform.op === 'constant' ? roundingOf(uniform.value) : 0);
}

function halvesOf({ name, index }: Element): Element[] {
  const [slot, ...rest] = index;
  const halves =
    name === SCRATCH || name === LINE
      ? [0, 1].map((half) => element(name, [2 * slot + half, ...rest]))
      : [name, lowPart(name)].map((array) => element(array, index));
  return halves as Element[];
}

class PairBuilder {
  readonly instructions: Instruction[] = [];
  private readonly tightened = new Map<Pair, Pair>();

  constructor(private readonly zeroSlot: number) {}

  emit(instruction: Instruction): number {
    return this.instructions.push(instruction) - 1;
  }

  zero(): number {
    return this.emit({ op: 'uniform', slot: this.zeroSlot });
  }

  /** Sums stay loose until something else needs them, which halves the cost of a long one. */
  tight(pair: Pair): Pair {
    if (!pair.loose) return pair;
    const known = this.tightened.get(pair) ?? this.exact('add', pair.high, pair.low);
    this.tightened.set(pair, known);
    return known;
  }

  operate(name: Operation, args: Pair[]): Pair {
    const [a, b, c, d] = args;
    switch (name) {
      case 'add':
      case 'sub':
        return this.sum(name, a, b);
      case 'neg':
        return { ...a, high: this.op('neg', a.high), low: this.op('neg', a.low) };
      case 'mul':
        return this.product(a, b);
      case 'fma':
      case 'fnma':
        return this.sum(name === 'fma' ? 'add' : 'sub', c, this.product(a, b));
      case 'div': {
        const { high } = this.tight(b);
        return this.corrected(this.op('div', this.tight(a).high, high), a, b, high);
      }
      case 'sqrt': {
        const [square, zero] = [this.tight(a).high, this.zero()];
        const root = this.op('sqrt', square);
        const { low } = this.corrected(
          root,
          a,
          { high: root, low: zero },
          this.op('add', root, root),
        );
        return { high: root, low: this.op('less', zero, square, low, zero), loose: true };
      }
      case 'abs':
        return this.choose(this.tight(a).high, this.operate('neg', [a]), a);
      case 'less':
      case 'min':
      case 'max': {
        const [then, otherwise] = { less: [c, d], min: [a, b], max: [b, a] }[name];
        return this.choose(this.tight(this.sum('sub', a, b)).high, then, otherwise);
      }
      default:
        throw new RangeError(`double-double kernels have no function ${name}`);
    }
  }

  private op(name: Operation, ...args: number[]): number {
    return this.emit({ op: 'compute', name, args });
  }

  /** a ± b with its rounding error (Knuth 1969). */
  private exact(sign: 'add' | 'sub', a: number, b: number): Pair {
    const high = this.op(sign, a, b);
    const ofB = this.op('sub', high, a);
    const lostOfA = this.op('sub', a, this.op('sub', high, ofB));
    const lostOfB = this.op(sign === 'add' ? 'sub' : 'add', b, ofB);
    return { high, low: this.op(sign, lostOfA, lostOfB) };
  }

  private sum(sign: 'add' | 'sub', a: Pair, b: Pair): Pair {
    const { high, low } = this.exact(sign, a.high, b.high);
    return { high, low: this.op('add', this.op(sign, a.low, b.low), low), loose: true };
  }

  private product(left: Pair, right: Pair): Pair {
    const [a, b] = [this.tight(left), this.tight(right)];
    const high = this.op('mul', a.high, b.high);
    const residue = this.op('residue', a.high, b.high, high);
    return { high, low: this.op('fma', a.low, b.high, this.op('fma', a.high, b.low, residue)) };
  }

  /** One step of Newton's method for x × factor = target. */
  private corrected(x: number, target: Pair, factor: Pair, slope: number): Pair {
    const miss = this.sum('sub', target, this.product({ high: x, low: this.zero() }, factor));
    return { high: x, low: this.op('div', this.op('add', miss.high, miss.low), slope) };
  }

  private choose(sign: number, ifNegative: Pair, otherwise: Pair): Pair {
    const [high, low] = (['high', 'low'] as const).map((half) =>
      this.op('less', sign, this.zero(), ifNegative[half], otherwise[half]),
    );
    return { high, low, loose: ifNegative.loose || otherwise.loose };
  }
}

/** The low part of uniform n is uniform n + `count`, and zero follows them all. */
function lowerPass(pass: ScheduledPass, count: number): ScheduledPass {
  const builder = new PairBuilder(2 * count);
  const pairs: Pair[] = [];
  const writes = (target: Element, value: number): { element: Element; value: number }[] => {
    const { high, low } = builder.tight({ ...pairs[value], loose: true });
    return halvesOf(target).map((half, at) => ({ element: half, value: at ? low : high }));
  };
  pass.instructions.forEach((step, at) => {
    if (step.op === 'keep') {
      for (const write of writes(step.element, step.value)) builder.emit({ op: 'keep', ...write });
    } else if (step.op === 'compute') {
      const args = step.args.map((arg) => pairs[arg]);
      pairs[at] = builder.operate(step.name, args);
    } else if (step.op === 'load') {
      const [high, low] = halvesOf(step.element).map((half) =>
        builder.emit({ op: 'load', element: half }),
      );
      pairs[at] = { high, low };
    } else {
      const low =
        step.op === 'uniform' ? builder.emit({ ...step, slot: step.slot + count }) : builder.zero();
      pairs[at] = { high: builder.emit(step), low };
    }
  });
  const stores = pass.stores.flatMap((store) => writes(store.element, store.value));
  return { ...pass, instructions: builder.instructions, stores };
}

export const inDoubleDouble = (plain: Schedule): Schedule => ({
  kernel: {
    ...plain.kernel,
    strides: Object.fromEntries(
      Object.entries(plain.kernel.strides ?? {}).flatMap(([name, strides]) => [
        [name, strides],
        [lowPart(name), strides],
      ]),
    ),
  },
  passes: plain.passes.map((pass) => lowerPass(pass, plain.uniforms.length)),
  arrays: [...plain.arrays, ...plain.arrays.map(lowPart)],
  uniforms: [...plain.uniforms, ...plain.uniforms.map(lowOfUniform), constant(0)],
  scratchSlots: 2 * plain.scratchSlots,
  lineSlots: 2 * plain.lineSlots,
});
