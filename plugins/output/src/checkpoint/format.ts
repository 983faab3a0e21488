/** The checkpoint file: arrays in `/arrays`, the rest as JSON in `/state`, and a checksum of both. */
import { createHash } from 'node:crypto';
import { InputError, type EvolutionState } from '@lapse/core';
import { safeName } from '../files.js';
import { readArray, writeArray, type Hdf5 } from '../hdf5.js';
import type { ResolvedSettings } from './settings.js';

const FORMAT = 'lapse-checkpoint';
const FORMAT_VERSION = 1;
/** The most bytes to hash in one call; Node refuses 2 GiB. */
const HASH_BLOCK = 2 ** 28;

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

function checksum(parts: readonly ArrayBufferView[]): string {
  const hash = createHash('sha256');
  for (const { buffer, byteOffset, byteLength } of parts) {
    for (let at = 0; at < byteLength; at += HASH_BLOCK) {
      hash.update(new Uint8Array(buffer, byteOffset + at, Math.min(HASH_BLOCK, byteLength - at)));
    }
  }
  return hash.digest('hex');
}

export function writeCheckpoint(hdf5: Hdf5, path: string, checkpoint: Checkpoint): void {
  const { domain, ...state } = checkpoint.state;
  const header = { ...checkpoint, state, arrays: Object.keys(domain) };
  const text = new TextEncoder().encode(JSON.stringify(header, withAllNumbers));
  hdf5.write(
    path,
    (root) => {
      root.create_attribute('format', FORMAT);
      root.create_attribute('format_version', FORMAT_VERSION, [], '<i');
      root.create_attribute('time', state.time, [], '<d');
      root.create_attribute('steps', state.steps, [], '<d');
      root.create_attribute('sha256', checksum([text, ...Object.values(domain)]));
      writeArray(root, 'state', text);
      const arrays = root.create_group('arrays');
      for (const [name, data] of Object.entries(domain)) writeArray(arrays, safeName(name), data);
    },
    true,
  );
}

/** Throws an `InputError` for a format that is too new, and a plain error for a damaged file. */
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
    const text = readArray(root, 'state', (length) => new Uint8Array(length));
    const { arrays, state, ...rest } = JSON.parse(
      new TextDecoder().decode(text),
      numberRestored,
    ) as Checkpoint & { arrays: string[] };
    const data = arrays.map((name) =>
      readArray(root, `arrays/${safeName(name)}`, (length) => new Float64Array(length)),
    );
    if (checksum([text, ...data]) !== attrs.sha256?.value) throw new Error('its checksum is wrong');
    const domain = Object.fromEntries(arrays.map((name, at) => [name, data[at]]));
    return { ...rest, state: { ...state, domain } };
  });
}
