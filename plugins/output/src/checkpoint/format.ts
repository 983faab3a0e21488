/** The checkpoint file: arrays in `/arrays`, the rest as JSON in `/state`, and a checksum of both. */
import { createHash } from 'node:crypto';
import { InputError, type EvolutionState, type LongArray } from '@lapse/core';
import { safeName } from '../files.js';
import {
  arrayIn,
  arrayWriter,
  readInto,
  SLAB,
  writeArray,
  type Group,
  type Hdf5,
} from '../hdf5.js';
import type { ResolvedSettings } from './settings.js';

const FORMAT = 'lapse-checkpoint';
const FORMAT_VERSION = 1;

export interface Checkpoint {
  readonly state: EvolutionState;
  readonly settings: ResolvedSettings;
  readonly backend: string;
}

/** JSON has no NaN, infinity or negative zero, so these are written as `{ "$number": "NaN" }`. */
function withAllNumbers(_: string, value: unknown): unknown {
  if (Object.is(value, -0)) return { $number: '-0' };
  return typeof value === 'number' && !Number.isFinite(value) ? { $number: String(value) } : value;
}

const numberRestored = (_: string, value: unknown): unknown =>
  typeof value === 'object' && value && '$number' in value ? Number(value.$number) : value;

/** At least one, so that an empty array is written too. */
function* slabsOf(array: LongArray): Generator<Float64Array> {
  for (let at = 0; at === 0 || at < array.length; at += SLAB)
    yield array.subarray(at, Math.min(at + SLAB, array.length));
}

export function writeCheckpoint(hdf5: Hdf5, path: string, checkpoint: Checkpoint): void {
  const { domain, parts = domain, ...state } = checkpoint.state;
  const header = { ...checkpoint, state, arrays: Object.keys(parts) };
  const text = new TextEncoder().encode(JSON.stringify(header, withAllNumbers));
  hdf5.write(
    path,
    (root) => {
      root.create_attribute('format', FORMAT);
      root.create_attribute('format_version', FORMAT_VERSION, [], '<i');
      root.create_attribute('time', state.time, [], '<d');
      root.create_attribute('steps', state.steps, [], '<d');
      writeArray(root, 'state', text);
      const [arrays, hash] = [root.create_group('arrays'), createHash('sha256').update(text)];
      for (const [name, array] of Object.entries(parts)) {
        const writer = arrayWriter(arrays, safeName(name), [array.length]);
        for (const slab of slabsOf(array)) {
          hash.update(slab);
          writer.add(slab);
        }
        writer.close();
      }
      root.create_attribute('sha256', hash.digest('hex'));
    },
    true,
  );
}

/**
 * The state's `parts` stay in the file until they are read. Throws an `InputError` for a format that
 * is too new, and a plain error for a damaged file.
 */
export function readCheckpoint(hdf5: Hdf5, path: string): Checkpoint {
  return hdf5.read(path, (root) => {
    const { attrs } = root;
    if (attrs.format?.value !== FORMAT) throw new Error('it is not a checkpoint of Lapse');
    const version = Number(attrs.format_version?.value);
    if (version > FORMAT_VERSION) {
      throw new InputError(
        `${path} has checkpoint format ${version}, but this Lapse reads only up to ${FORMAT_VERSION}`,
      );
    }
    const header = arrayIn(root, 'state');
    const text = readInto(new Uint8Array(header.length), header.dataset);
    const { arrays, state, ...rest } = JSON.parse(
      new TextDecoder().decode(text),
      numberRestored,
    ) as Checkpoint & { arrays: string[] };
    const hash = createHash('sha256').update(text);
    const parts = arrays.map((name): [string, LongArray] => {
      const place = `arrays/${safeName(name)}`;
      const { length } = arrayIn(root, place);
      const readFrom = (file: Group, start: number, end: number): Float64Array =>
        readInto(new Float64Array(end - start), arrayIn(file, place).dataset, start);
      for (const slab of slabsOf({ length, subarray: (...range) => readFrom(root, ...range) }))
        hash.update(slab);
      const subarray = (start: number, end: number): Float64Array =>
        hdf5.read(path, (file) => readFrom(file, start, end));
      return [name, { length, subarray }];
    });
    if (hash.digest('hex') !== attrs.sha256?.value) throw new Error('its checksum is wrong');
    return { ...rest, state: { ...state, domain: {}, parts: Object.fromEntries(parts) } };
  });
}
