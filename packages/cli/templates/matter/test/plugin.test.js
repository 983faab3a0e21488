import assert from 'node:assert/strict';
import { test } from 'node:test';
import { equations } from '@lapse/core';
import { covariantResiduals } from '@lapse/testing';
import { scalar } from '../dist/index.js';

test('the field obeys its wave equation and conserves its stress-energy, in any spacetime', () => {
  const laws = equations`constraint wave = g^ab D_a(d_b(phi)) - 3 phi**3`;
  const { wave, conservation } = covariantResiduals({ matter: [scalar({ lambda: 3 })] }, { laws });
  assert.ok(wave < 1e-12, `the residual of the wave equation is ${wave}`);
  assert.ok(conservation < 1e-12, `the divergence of the stress-energy is ${conservation}`);
});
