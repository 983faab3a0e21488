/** The little of HDF5 that the outputs need. The library is large, so it is loaded on demand. */
import { resolve } from 'node:path';
import type * as H5 from 'h5wasm/node';
import { replaceFile } from './files.js';

export type Group = H5.Group;
export type Numbers = Float64Array | Int32Array | Uint8Array;

/** Data pass through the library's own memory, which is small, in slabs of about this many values. */
const SLAB = 2 ** 20;

export interface Hdf5 {
  /** Makes or replaces a file, atomically. */
  write(path: string, fill: (root: Group) => void, durable?: boolean): void;
  read<Result>(path: string, use: (root: Group) => Result): Result;
}

/** The innermost cause in the library's trace of an error. */
function causeOf(error: unknown): Error {
  const trace = String((error as Error).message ?? error);
  if (!trace.includes('HDF5-DIAG')) return error as Error;
  const ofSystem = /error message = '([^']+)'/.exec(trace)?.[1];
  return new Error(ofSystem ?? [...trace.matchAll(/\(\): (.+)/g)].at(-1)?.[1] ?? 'HDF5 failed');
}

export async function loadHdf5(): Promise<Hdf5> {
  const { File, ready } = await import('h5wasm/node');
  (await ready).activate_throwing_error_handler();
  function within<Result>(path: string, mode: 'r' | 'w', use: (root: Group) => Result): Result {
    try {
      const file = new File(resolve(path), mode);
      try {
        return use(file);
      } finally {
        file.close();
      }
    } catch (error) {
      throw causeOf(error);
    }
  }
  return {
    write: (path, fill, durable) =>
      replaceFile(path, (partial) => within(partial, 'w', fill), durable),
    read: (path, use) => within(path, 'r', use),
  };
}

export function writeArray(
  group: Group,
  name: string,
  data: Numbers,
  shape: number[] = [data.length],
): H5.Dataset {
  if (data.length <= SLAB) return group.create_dataset({ name, data, shape });
  const [rows, ...rest] = shape;
  const width = data.length / rows;
  const height = Math.ceil(rows / Math.ceil(data.length / SLAB));
  const dataset = group.create_dataset({
    name,
    data: data.subarray(0, 0),
    shape: [0, ...rest],
    maxshape: shape,
    chunks: [height, ...rest],
  });
  dataset.resize(shape);
  for (let row = 0; row < rows; row += height) {
    dataset.write_slice([[row, row + height]], data.subarray(row * width, (row + height) * width));
  }
  return dataset;
}

/** Reads a one-dimensional data set into an array that `allocate` makes. */
export function readArray<Data extends Numbers>(
  group: Group,
  name: string,
  allocate: (length: number) => Data,
): Data {
  const dataset = group.get(name) as H5.Dataset | null;
  if (dataset?.shape?.length !== 1) throw new Error(`"${name}" is missing`);
  const data = allocate(dataset.shape[0]);
  for (let at = 0; at < data.length; at += SLAB) {
    data.set(dataset.slice([[at, at + SLAB]]) as Data, at);
  }
  return data;
}
