/** The little of HDF5 that the outputs need. The library is large, so it is loaded on demand. */
import { resolve } from 'node:path';
import { isInputError } from '@lapse/core';
import type * as H5 from 'h5wasm/node';
import { replaceFile } from './files.js';

export type Group = H5.Group;
export type Numbers = Float64Array | Int32Array | Uint8Array;
export type NumbersType = new (length: number) => Numbers;

/** Data pass through the library's own memory, which is small, in slabs of about this many values. */
export const SLAB = 2 ** 18;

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

export interface ArrayWriter {
  /** Adds whole rows, which must not change until the end; it is called at least once. */
  add(data: Numbers): void;
  close(): H5.Dataset;
}

/** Writes a data set in parts. The number of its rows may be unknown. A small one is not chunked. */
export function arrayWriter(
  group: Group,
  name: string,
  [rows, ...rest]: [rows: number | null, ...rest: number[]] = [null],
): ArrayWriter {
  const width = rest.reduce((total, n) => total * n, 1);
  const height = Math.ceil(rows ? rows / Math.ceil((rows * width) / SLAB) : SLAB / width);
  let held: Numbers[] = [];
  let dataset: H5.Dataset | undefined;
  let [added, written] = [0, 0];
  /** A write costs far more than a copy, so small parts are joined. */
  const takeHeld = (): Numbers => {
    const parts = held;
    held = [];
    if (parts.length === 1) return parts[0];
    const data = new (parts[0].constructor as NumbersType)((added - written) * width);
    parts.reduce((at, part) => (data.set(part, at), at + part.length), 0);
    return data;
  };
  const flush = (): H5.Dataset => {
    const data = takeHeld();
    dataset ??= group.create_dataset({
      name,
      data: data.subarray(0, 0),
      shape: [0, ...rest],
      maxshape: [rows, ...rest],
      chunks: [height, ...rest],
    });
    dataset.resize([added, ...rest]);
    for (let at = 0; at < data.length; at += height * width) {
      const slab = data.subarray(at, at + height * width);
      dataset.write_slice([[written, (written += slab.length / width)]], slab);
    }
    return dataset;
  };
  return {
    add(data) {
      held.push(data);
      added += data.length / width;
      if ((added - written) * width > (dataset ? SLAB / 8 : SLAB)) flush();
    },
    close() {
      if (dataset) return held.length > 0 ? flush() : dataset;
      return group.create_dataset({ name, data: takeHeld(), shape: [added, ...rest] });
    },
  };
}

export function writeArray(
  group: Group,
  name: string,
  data: Numbers,
  shape: [number, ...number[]] = [data.length],
): H5.Dataset {
  const writer = arrayWriter(group, name, shape);
  writer.add(data);
  return writer.close();
}

/** A one-dimensional data set. */
export function arrayIn(group: Group, name: string): { dataset: H5.Dataset; length: number } {
  const dataset = group.get(name) as H5.Dataset | null;
  if (dataset?.shape?.length !== 1) throw new Error(`"${name}" is missing`);
  return { dataset, length: dataset.shape[0] };
}

/** Fills an array from a one-dimensional data set, beginning at the set's entry `start`. */
export function readInto<Data extends Numbers>(data: Data, dataset: H5.Dataset, start = 0): Data {
  for (let at = 0; at < data.length; at += SLAB) {
    const end = Math.min(at + SLAB, data.length);
    data.set(dataset.slice([[start + at, start + end]]) as Data, at);
  }
  return data;
}
