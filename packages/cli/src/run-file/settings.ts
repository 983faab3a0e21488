/** Changes to a run file, as given with `--set`. */
import { InputError, isTable, type KeyPath, type Registry } from '@lapse/core';
import { didYouMean } from '@lapse/tensor';
import { parse } from 'smol-toml';
import { MOST_DEPTH } from './limits.js';
import { splitKey } from './lines.js';
import type { Table } from './read.js';
import { defaultUse, kindAt } from './sections.js';

/** Values by dotted key; `undefined` removes a key. */
export type Settings = Readonly<Record<string, unknown>>;

/** Reads `key=value`. The value is TOML, a bare word is text, and nothing at all removes the key. */
export function parseSetting(argument: string): [key: string, value: unknown] {
  const split = argument.indexOf('=');
  if (split < 1) throw new InputError(`--set ${argument}: expected key=value, as in params.mass=2`);
  const [key, text] = [argument.slice(0, split).trim(), argument.slice(split + 1).trim()];
  if (text === '') return [key, undefined];
  try {
    const { value, ...rest } = parse(`value = ${text}`, { maxDepth: MOST_DEPTH });
    return [key, Object.keys(rest).length === 0 ? value : text];
  } catch {
    return [key, text];
  }
}

export const pathOf = (key: string): KeyPath =>
  splitKey(key).map((part) => (/^\d+$/.test(part) ? Number(part) : part));

function containerAt(root: Table, path: KeyPath): Table {
  return path.slice(0, -1).reduce<Table>((outer, key, at) => {
    if (!Object.hasOwn(outer, key)) outer[key] = typeof path[at + 1] === 'number' ? [] : {};
    const inner = outer[key];
    const next = path[at + 1];
    const fits = Array.isArray(inner)
      ? typeof next === 'number' && next <= inner.length
      : isTable(inner);
    if (!fits)
      throw new InputError(`${path.slice(0, at + 1).join('.')} has no entry "${next}"`, [path]);
    return inner as Table;
  }, root);
}

function checkParam(params: Table, path: KeyPath, value: unknown): unknown {
  const name = String(path[1]);
  if (!Object.hasOwn(params, name)) {
    const known = Object.keys(params);
    throw new InputError(
      `there is no such param${didYouMean(name, known) || `; the params are ${known.join(', ')}`}`,
      [path],
    );
  }
  const old = params[name];
  if (value === undefined) throw new InputError('a param needs a value', [path]);
  if (typeof old === 'string') return String(value);
  const shapeOf = (each: unknown): string =>
    Array.isArray(each)
      ? 'a list'
      : typeof each === 'boolean'
        ? 'true or false'
        : `a ${typeof each}`;
  if (shapeOf(old) === shapeOf(value)) return value;
  throw new InputError(`expected ${shapeOf(old)}, not ${JSON.stringify(value)}`, [path]);
}

/**
 * Options that belonged only to a replaced component go with it. But a task that repeats another,
 * such as a sweep, repeats the one that it replaces.
 */
function dropOptions(
  section: Table,
  path: KeyPath,
  replacement: unknown,
  registry: Registry,
): void {
  const kind = kindAt(path);
  if (!kind) return;
  const keysOf = (name: unknown): string[] =>
    Object.keys(registry.list(kind).find((each) => each.name === name)?.options.shape ?? {});
  const kept = keysOf(replacement);
  if (kind === 'task' && kept.includes('task') && section.use && section.use !== replacement) {
    const task = { ...section };
    for (const key of Object.keys(task)) Reflect.deleteProperty(section, key);
    section.task = task;
    return;
  }
  for (const key of keysOf(section.use ?? defaultUse(kind, path))) {
    if (!kept.includes(key)) Reflect.deleteProperty(section, key);
  }
}

export function applySettings(original: Table, settings: Settings, registry: Registry): Table {
  const table = structuredClone(original);
  // A whole section comes first, then the choice of its component, then that component's options.
  const rankOf = ([key]: [string, unknown]): number =>
    pathOf(key).length - (pathOf(key).at(-1) === 'use' ? 0.5 : 0);
  for (const [key, value] of Object.entries(settings).sort((a, b) => rankOf(a) - rankOf(b))) {
    const path = pathOf(key);
    if (path.length === 0 || path.includes('__proto__'))
      throw new InputError(`"${key}" is not a key`);
    if (path.length > MOST_DEPTH) throw new InputError(`a key has at most ${MOST_DEPTH} parts`);
    const [container, last] = [containerAt(table, path), path[path.length - 1]];
    if (last === 'use') dropOptions(container, path.slice(0, -1), value, registry);
    if (path[0] === 'params' && path.length === 2)
      container[last] = checkParam(container, path, value);
    else if (value !== undefined) container[last] = structuredClone(value);
    else if (Array.isArray(container)) container.splice(Number(last), 1);
    else Reflect.deleteProperty(container, last);
  }
  return table;
}
