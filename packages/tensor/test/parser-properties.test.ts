import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { evaluate, formula, parseEquations, Scope } from '../src/index.js';

const check = (property) => fc.assert(property, { seed: 2013, numRuns: 250 });
const PLACE = { x: 0.7, y: 1.3, z: 0.4, t: 1.9 };
const [SUM, PRODUCT, POWER, ATOM] = [0, 1, 2, 3];

/** Random arithmetic, as text with no more brackets than it needs, and with its value. */
function arithmetic(powerSign) {
  const atLeast = (level, term) => (term.level >= level ? term.text : `(${term.text})`);
  const binary = (term, signs, level, right, apply) =>
    fc.tuple(term, fc.constantFrom(...signs), term).map(([a, sign, b]) => ({
      text: atLeast(level, a) + sign + atLeast(right, b),
      level,
      ...apply(a, b),
    }));
  // `size` bounds the value without its cancellations, and so the round-off.
  const exact = (value) => ({ value, size: Math.abs(value) });
  const leaf = fc.oneof(
    fc.integer({ min: 1, max: 40 }).map((n) => ({ text: String(n / 8), ...exact(n / 8) })),
    fc.constantFrom(...Object.entries(PLACE)).map(([text, value]) => ({ text, ...exact(value) })),
  );
  return fc.letrec((tie) => ({
    term: fc.oneof(
      { maxDepth: 5, depthSize: 'max' },
      leaf.map((each) => ({ ...each, level: ATOM })),
      binary(tie('term'), ['+', ' + '], SUM, PRODUCT, (a, b) => ({
        value: a.value + b.value,
        size: a.size + b.size,
      })),
      binary(tie('term'), ['-', ' − '], SUM, PRODUCT, (a, b) => ({
        value: a.value - b.value,
        size: a.size + b.size,
      })),
      binary(tie('term'), ['*', ' * '], PRODUCT, POWER, (a, b) => ({
        value: a.value * b.value,
        size: a.size * b.size,
      })),
      binary(tie('term'), ['/'], PRODUCT, POWER, (a, b) => ({
        value: a.value / b.value,
        size: (a.size * b.size) / b.value ** 2,
      })),
      tie('term').map((a) => ({
        ...a,
        text: `-${atLeast(PRODUCT, a)}`,
        level: SUM,
        value: -a.value,
      })),
      tie('term').map((a) => ({
        text: `${atLeast(ATOM, a)}${powerSign}2`,
        level: POWER,
        value: a.value ** 2,
        size: a.size ** 2,
      })),
      tie('term').map((a) => ({
        text: `sin(${a.text})`,
        level: ATOM,
        value: Math.sin(a.value),
        size: 1 + a.size,
      })),
    ),
  })).term;
}

const termOf = (text, definitions = '') => new Scope(parseEquations(definitions)).evaluate(text);

describe.each([
  ['formulas', '^', (text) => formula(text)],
  ['tensor terms', '**', (text) => termOf(text).components[0]],
])('%s', (_, powerSign, read) => {
  test('have the value that the usual precedence gives', () => {
    check(
      fc.property(arithmetic(powerSign), ({ text, value, size }) => {
        fc.pre(size < 1e6);
        expect(Math.abs(evaluate([read(text)], PLACE)[0] - value)).toBeLessThan(1e-12 * (1 + size));
      }),
    );
  });

  test('take any text, or refuse it with its place', () => {
    const token = fc.constantFrom(
      ...'x r 2 1e999 . ( ) [ ] + - * / ** ^ _ , i j a d_i D^j sqrt( less( det( Lie( sym( dt( = # ; ` ${ constructor __proto__'.split(
        ' ',
      ),
      ' ',
      '\n',
    );
    const soup = fc.array(token, { maxLength: 12 }).map((tokens) => tokens.join(''));
    check(
      fc.property(fc.oneof(soup, fc.string({ unit: 'binary' })), (text) => {
        try {
          read(text);
        } catch (error) {
          expect([error.name, error.message]).toEqual([
            'EquationError',
            expect.stringMatching(/\^$/),
          ]);
        }
      }),
    );
  });
});

test('a contraction is the sum written out, whatever its letters and the order of its factors', () => {
  const definitions = 'u^i = x^i \n v_i = d_i(x y z) \n A_ij = d_i(x t) d_j(y**2 + z) + delta_ij';
  const values = (text) => evaluate(termOf(text, definitions).components, PLACE);
  const [u, v, A] = ['u^i', 'v_i', 'A_ij'].map(values);
  const over = (term) => term(0) + term(1) + term(2);
  const expected = over((i) => over((j) => u[i] * A[3 * i + j] * u[j])) * over((k) => u[k] * v[k]);
  const letters = fc.shuffledSubarray([...'ijklmnpqrs'], { minLength: 3, maxLength: 3 });
  const order = fc.shuffledSubarray([0, 1, 2, 3, 4], { minLength: 5 });
  check(
    fc.property(letters, order, fc.constantFrom(' ', '*', '\n* '), ([i, j, k], places, times) => {
      const factors = [`u^${i}`, `A_${i}${j}`, `u^${j}`, `u^${k}`, `v_${k}`];
      expect(values(places.map((at) => factors[at]).join(times))[0]).toBeCloseTo(expected, 11);
    }),
  );
});

test('an edit to good equations leaves good equations, or an error with its place', () => {
  const text =
    'fields u, A_(ij)\nmetric A\nexport v^i = d^i(u)\ndt(u) = v^i v_i\ndt(A_ij) = Lie(v, A_ij)';
  const edit = fc.tuple(
    fc.nat(text.length),
    fc.nat(3),
    fc.constantFrom('', ...'ijatx_^()[]\n,=0 '),
  );
  check(
    fc.property(edit, ([at, length, inserted]) => {
      try {
        const scope = new Scope(
          parseEquations(text.slice(0, at) + inserted + text.slice(at + length)),
        );
        scope.check(['dt']);
        scope.equationsFor('dt');
      } catch (error) {
        expect(error.name).toBe('EquationError');
      }
    }),
  );
});

test.each([
  ['free indices', [...'ijklmnpqrsuvw'].map((index) => `x^${index}`).join(' ')],
  ['derivatives', `d_ijklmnpqrsuvw(x)`],
  ['permutations', 'sym(x^i x^j x^k x^l x^m x^n x^p x^q)'],
  ['factors', Array(2000).fill('x').join(' ')],
])('too many %s are refused before the work is done', (_, text) => {
  expect(() => termOf(text)).toThrow(/more than \d+/);
});
