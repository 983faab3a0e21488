import {
  blaming,
  component,
  every,
  initialValues,
  InputError,
  z,
  type Evolution,
  type Expr,
  type Observer,
  type Setup,
} from '@lapse/core';
import { substituteFields, subtract } from '@lapse/tensor';
import {
  apply,
  operation,
  regionOf,
  regionOptions,
  type Operation,
  type Region,
} from './region.js';

export const quantity = z
  .string()
  .describe('a term in the tensor language, such as alpha, gamma_xx or K_ij K^ij');

export const quantityOf = (setup: Setup, label: string, text: string): Expr =>
  blaming(['analysis', label, 'of'], () => setup.system.scalar(text));

function reducing(
  evolution: Evolution,
  label: string,
  value: Expr,
  options: Region & { operation: Operation },
): Observer {
  const reduce = evolution.domain.reducer([value], regionOf(options));
  return { measure: () => ({ [label]: apply(options.operation, reduce(evolution.time)[0]) }) };
}

export const reduce = component({
  kind: 'analysis',
  name: 'reduce',
  description:
    'One number from a quantity on the whole grid; the result takes the name of the section',
  options: z.object({
    of: quantity,
    operation: operation.describe(
      'rms is the root of the mean square, norm that of the integral of the square',
    ),
    ...regionOptions,
    every,
  }),
  create: (options, { setup, label }) => ({
    every: options.every,
    attach: (evolution) =>
      reducing(evolution, label, quantityOf(setup, label, options.of), options),
  }),
});

export const error = component({
  kind: 'analysis',
  name: 'error',
  description:
    'How far a quantity is from its value in initial data that are an exact solution at all times',
  options: z.object({
    of: quantity,
    operation: operation.default('max_abs').describe('what to do with the difference'),
    ...regionOptions,
    every,
  }),
  create: (options, { setup, label }) => ({
    every: options.every,
    attach(evolution) {
      const { values, solved } = initialValues(setup.system, setup.initialData);
      if (solved.length > 0)
        throw new InputError('these initial data are numerical, so there is no exact value');
      const value = quantityOf(setup, label, options.of);
      const difference = subtract(value, substituteFields((name) => values.get(name))(value));
      return reducing(evolution, label, difference, options);
    },
  }),
});
