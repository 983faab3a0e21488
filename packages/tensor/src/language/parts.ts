import { complexParts } from '../scalar/complex.js';
import { mapTensor, type Tensor } from '../tensor.js';

/** The complex field `u` is the two real fields `Reu` and `Imu`. */
export const PARTS = ['Re', 'Im'];

export const partOf = (value: Tensor, part: number): Tensor =>
  mapTensor(value, (expr) => complexParts(expr)[part]);
