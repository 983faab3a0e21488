/** Which settings may differ between a checkpoint and the run that continues it. */
import { isDeepStrictEqual } from 'node:util';
import { InputError, z, type KeyPath, type Problem } from '@lapse/core';
import { resolvedSettings, sectionsOf, type ResolvedSettings } from './settings.js';

const pathOf = (key: string): KeyPath =>
  key.split('.').map((part) => (/^\d+$/.test(part) ? Number(part) : part));

const shown = (value: unknown): string => JSON.stringify(value) ?? 'not set';

/** An option that a later release has added is at its default, and changes nothing. */
function defaultsOf(problem: Problem): ResolvedSettings {
  const entries = sectionsOf(problem).flatMap(([section, { component }]) =>
    Object.entries(component.options.shape).map(([key, schema]) => [
      `${section}.${key}`,
      z.safeParse(schema, undefined).data,
    ]),
  );
  return JSON.parse(JSON.stringify(Object.fromEntries(entries)));
}

/** Refuses a problem that is not the saved one; returns notices of the changes that are allowed. */
export function compareSettings(saved: ResolvedSettings, problem: Problem): string[] {
  const now = resolvedSettings(problem);
  const before = { ...defaultsOf(problem), ...saved };
  const changed = Object.keys({ ...saved, ...now }).filter(
    (key) => !isDeepStrictEqual(before[key], now[key]),
  );
  const isParam = (key: string): boolean => key.startsWith('params.');
  const isFree = (key: string): boolean =>
    key === 'time.until' ||
    (key.startsWith('analysis.') && !(key.endsWith('.use') && Object.hasOwn(saved, key)));
  // Formulas in options read params by name, so such a change shows in no resolved value.
  const formulas = Object.keys(now)
    .filter((key) => !isParam(key) && !isFree(key) && !key.endsWith('.use'))
    .flatMap((key) => stringsIn(now[key]));
  const words = new Set(formulas.flatMap((text) => text.split(/[^\p{L}\p{N}_]+/u)));
  const refused = changed.find((key) =>
    isParam(key) ? words.has(key.slice('params.'.length)) : !isFree(key),
  );
  const change = (key: string): string => `from ${shown(before[key])} to ${shown(now[key])}`;
  if (refused) {
    const keys = new Set([refused, ...changed.filter(isParam)]);
    throw new InputError(
      `${refused} cannot change when a run is resumed, as it would here ${change(refused)}`,
      [...keys].map(pathOf),
    );
  }
  return changed.filter(isFree).map((key) => `${key} changes ${change(key)}.`);
}

function stringsIn(value: unknown): string[] {
  if (typeof value === 'string') return [value];
  return typeof value === 'object' && value ? Object.values(value).flatMap(stringsIn) : [];
}
