import { initialValues } from '@lapse/core';
import { admFirstOrder } from '@lapse/formulations';
import { harmonicLapse, zeroShift } from '@lapse/gauges';
import { evaluate } from '@lapse/tensor';
import { symbolicSetup } from '@lapse/testing';
import { expect, test } from 'vitest';

test('a changed lapse reaches the fields that are derived from it', () => {
  const { system, initialData } = symbolicSetup({
    formulation: admFirstOrder(),
    gauge: { lapse: harmonicLapse(), shift: zeroShift() },
    initialFields: { alpha: '1 + x / 4' },
  });
  const { values } = initialValues(system, initialData);
  expect(evaluate([values.get('dalpha_x')], { x: 0 })).toEqual([0.25]);
});
