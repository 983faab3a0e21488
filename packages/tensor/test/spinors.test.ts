import { describe, expect, test } from 'vitest';
import { complexParts, equations, evaluate, Scope, SPINOR } from '../src/index.js';

const letters = {
  ABCDE: SPINOR,
  ijk: { name: 'the frame', labels: ['x', 'θ', 'φ'] },
  PQ: { name: 'the sphere', labels: ['θ', 'φ'] },
};

/** The largest size of a term that is defined as `X` with some indices. */
function sizeOf(written) {
  const scope = new Scope(written);
  const [, rank] = scope.names().find(([name]) => name === 'X');
  const parts = scope.lookup('X', rank).components.flatMap((part) => complexParts(part));
  return Math.max(...evaluate(parts, { x: 0.3, y: -0.7, z: 1.1, t: 0.2 }).map(Math.abs));
}

const tag = equations({}, letters);
const known = tag`
  flat_ij = delta_ij
  metric flat_ij
  up^A_B = (delta^A_B + delta_x^i pauli_i^A_B) / 2
  o^A = up^A_0
  kappa_A = (x + I y) o_A + exp(I z) y**2 hat(o_A)
  v_i = delta_ix x y + delta_iθ y**2 sin(z) + delta_iφ y cos(2 z)
`;

describe('spinors', () => {
  test.each([
    ['o and ι are a spin frame', tag`X = o_A hat(o^A) - 1`],
    ['a see-saw changes the sign', tag`X = kappa_A o^A + kappa^A o_A`],
    ['ε lowers from the right', tag`X_B = kappa^A epsilon_AB - kappa_B`],
    ['ε raises from the left', tag`X^A = epsilon^AB kappa_B - kappa^A`],
    ['conjugating twice gives a sign', tag`X_A = hat(hat(kappa_A)) + kappa_A`],
    ['the norm is positive', tag`X = kappa_A hat(kappa^A) - abs(kappa_0)**2 - abs(kappa_1)**2`],
    [
      'the Pauli matrices are right-handed',
      tag`X_ij^A_C = pauli_i^A_B pauli_j^B_C - delta_ij delta^A_C - I levi_ijk pauli^kA_C`,
    ],
  ])('%s', (_, identity) => expect(sizeOf(equations`${known} ${identity}`)).toBeLessThan(1e-15));
});

describe('ð', () => {
  test.each([
    ['takes Y₂₀ to 3 sin²θ in two steps', tag`X = eth(eth((3 y**2 - 1) / 2), 1) - 3 (1 - y**2)`],
    ['gives the Laplacian of Y₂₁', tag`Y = y sqrt(1 - y**2) exp(I z); X = ethbar(eth(Y), 1) + 6 Y`],
    [
      'finds the weight of a spinor component',
      tag`W_A = eth(kappa_A); X = W_0 - eth(kappa_0, 1/2)`,
    ],
    [
      'finds that of a vector component',
      tag`W_i = eth(v_i); X = W_θ + I W_φ - eth(v_θ + I v_φ, 1)`,
    ],
    ['keeps the Pauli matrices constant', tag`X_PiAB = eth_P(pauli_iAB)`],
    ['has the curvature of the unit sphere', tag`W_PQi = eth_PQ(v_i); X = W_θφθ - W_φθθ - v_φ`],
  ])('%s', (_, identity) => expect(sizeOf(equations`${known} ${identity}`)).toBeLessThan(1e-14));

  test('refuses a Cartesian index', () => {
    expect(() => sizeOf(equations`X_i = eth_i(y)`)).toThrow('must range over θ and φ');
  });
});
