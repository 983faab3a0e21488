/** The little of HDF5 that the outputs need. The library is large, so it is loaded on demand. */
import { resolve } from 'node:path';
import { isInputError } from '@lapse/core';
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
  const { message } = error as Error;
  const ofSystem = /error message = '([^']+)'/.exec(message)?.[1];
  return new Error(ofSystem ?? [...message.matchAll(/\(\): (.+)/g)].at(-1)?.[1] ?? message);
}

interface Disk {
  write(stream: unknown, buffer: unknown, offset: number, length: number, at?: number): number;
  ftruncate(descriptor: number, length: number): void;
}

/**
 * After a failed write the library cannot close its file, and breaks down for good. So it is told
 * that all went well, and the failure is thrown when `work` is done.
 */
function deferringFailure(disk: Disk, work: () => void): void {
  const { write, ftruncate } = disk;
  let failure: unknown;
  function unlessFailed<Result>(operation: () => Result, pretence: Result): Result {
    try {
      return failure ? pretence : operation();
    } catch (error) {
      failure = error;
      return pretence;
    }
  }
  disk.write = (...given) => unlessFailed(() => write(...given), given[3]);
  disk.ftruncate = (...given) => unlessFailed(() => ftruncate(...given), undefined);
  try {
    work();
  } catch (error) {
    failure ??= error;
  }
  Object.assign(disk, { write, ftruncate });
  if (failure) throw causeOf(failure);
}

export async function loadHdf5(): Promise<Hdf5> {
  const { File, ready } = await import('h5wasm/node');
  const library = await ready;
  library.activate_throwing_error_handler();
  function within<Result>(path: string, mode: 'r' | 'w', use: (root: Group) => Result): Result {
    const file = new File(resolve(path), mode);
    try {
      return use(file);
    } finally {
      file.close();
    }
  }
  return {
    write(path, fill, durable) {
      const create = (partial: string): void =>
        deferringFailure(library.FS as unknown as Disk, () => within(partial, 'w', fill));
      replaceFile(path, create, durable);
    },
    read(path, use) {
      try {
        return within(path, 'r', use);
      } catch (error) {
        throw isInputError(error) ? error : causeOf(error);
      }
    },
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
