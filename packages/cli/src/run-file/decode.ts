/** Turns the bytes of a run file into text, however an editor saved it. */
import { closeSync, openSync, readSync } from 'node:fs';
import { InputError } from '@lapse/core';

export const MOST_BYTES = 2 ** 20;

/** Stops just beyond the limit, so that an endless file is refused too. */
function readBytes(path: string): Buffer {
  const bytes = Buffer.allocUnsafe(MOST_BYTES + 1);
  let length = 0;
  try {
    const file = openSync(path, 'r');
    try {
      for (let count = 1; count > 0 && length < bytes.length; length += count) {
        count = readSync(file, bytes, length, bytes.length - length, null);
      }
    } finally {
      closeSync(file);
    }
  } catch (error) {
    throw new InputError(`${path} cannot be read: ${(error as Error).message}`);
  }
  if (length > MOST_BYTES) throw new InputError(`${path} is larger than the limit of 1 MiB`);
  return bytes.subarray(0, length);
}

/** By the byte-order mark, or else by the zero bytes of a first character, which is ASCII. */
function encodingOf(bytes: Buffer): string {
  const start = bytes.toString('hex', 0, 4);
  if (/^(fffe|..00)0000/.test(start) || /^0000(feff|00(?!00))/.test(start)) return 'utf-32';
  if (/^(fffe|(?!00)..00)/.test(start)) return 'utf-16le';
  return /^(feff|00(?!00))/.test(start) ? 'utf-16be' : 'utf-8';
}

/** Bytes that are not valid become U+FFFD, which does no harm in a comment. */
export function readText(path: string): string {
  const bytes = readBytes(path);
  const encoding = encodingOf(bytes);
  if (encoding === 'utf-32') throw new InputError(`${path} is in UTF-32; save it as UTF-8`);
  const text = new TextDecoder(encoding).decode(bytes);
  if (text.includes('\0')) throw new InputError(`${path} is not a text file: it has zero bytes`);
  // Some tools add a second byte-order mark, and DOS ended a file with Ctrl-Z.
  const end = text.endsWith('\x1a') ? -1 : undefined;
  return text
    .slice(0, end)
    .replace(/^\uFEFF+/, '')
    .replace(/\r+\n?/g, (ends) => (ends.endsWith('\n') ? '\n' : '\n'.repeat(ends.length)));
}
