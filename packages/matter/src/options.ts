import { z } from '@lapse/core';

export const suffix = z
  .string()
  .regex(/^[A-Za-z0-9]*$/, 'a suffix has only letters and digits')
  .default('')
  .describe('appended to every name of this matter, so that it can be used more than once');
