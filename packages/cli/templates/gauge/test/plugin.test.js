import assert from 'node:assert/strict';
import { test } from 'node:test';
import { equations } from '@lapse/core';
import { covariantResiduals } from '@lapse/testing';
import { slicing } from '../dist/index.js';

test('the time coordinate obeys its wave equation, in any spacetime', () => {
  const laws = equations`constraint wave = g^ab D_a(d_b(t)) + 2 K / alpha**3`;
  const { wave } = covariantResiduals({ gauge: { lapse: slicing({ kappa: 2 }) } }, { laws });
  assert.ok(wave < 1e-12, `the residual is ${wave}`);
});
