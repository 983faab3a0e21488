/** What any value of a run file must keep to, whatever it is for. */
import { InputError, isTable, type KeyPath } from '@lapse/core';

export const MOST_DEPTH = 16;
const MOST_CHARACTERS = 4096;
/** Tabs and line breaks aside, these could drive a terminal. */
const CONTROL = /(?![\t\n\r])\p{Cc}/u;

function faultOf(text: string): string | undefined {
  if (text.length > MOST_CHARACTERS) return `text is limited to ${MOST_CHARACTERS} characters`;
  if (CONTROL.test(text)) return 'text may not hold control characters';
  if (text.includes('\uFFFD')) {
    return 'this text is in another encoding than UTF-8, such as a Windows code page; save the file as UTF-8';
  }
  return undefined;
}

export function checkLimits(value: unknown, path: KeyPath = []): void {
  if (path.length > MOST_DEPTH) {
    throw new InputError(`tables and lists are nested more than ${MOST_DEPTH} deep`, [path]);
  }
  const fault = typeof value === 'string' && faultOf(value);
  if (fault) throw new InputError(fault, [path]);
  if (Array.isArray(value)) value.forEach((entry, at) => checkLimits(entry, [...path, at]));
  if (!isTable(value)) return;
  for (const [key, entry] of Object.entries(value)) {
    const keyFault = key === '__proto__' ? 'this name is reserved' : faultOf(key);
    if (keyFault) throw new InputError(`in a key, ${keyFault}`, [path]);
    checkLimits(entry, [...path, key]);
  }
}
