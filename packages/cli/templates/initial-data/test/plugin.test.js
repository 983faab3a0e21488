import assert from 'node:assert/strict';
import { test } from 'node:test';
import { adm } from '@lapse/formulations';
import { harmonicLapse, harmonicShift } from '@lapse/gauges';
import { exactResiduals } from '@lapse/testing';
import { river } from '../dist/index.js';

test('the data solve the constraints', () => {
  const { hamiltonian, momentum } = exactResiduals({
    formulation: adm(),
    gauge: { lapse: harmonicLapse(), shift: harmonicShift() },
    initialData: river({ mass: 2 }),
  });
  assert.ok(hamiltonian < 1e-12, `the Hamiltonian constraint is ${hamiltonian}`);
  assert.ok(momentum < 1e-12, `the momentum constraint is ${momentum}`);
});
