/** Finds the settings that coarsen a problem. */
import { InputError, type Problem } from '@lapse/core';

export interface Resolution {
  readonly settings: Readonly<Record<string, unknown>>;
  /** The value of the main setting. */
  readonly value: number;
  /** In units of that of the problem as it is stated. */
  readonly spacing: number;
}

export interface Coarsening {
  readonly key?: string;
  readonly values?: readonly number[];
  readonly ratio?: number;
}

const USUAL_KEYS = ['params.points', 'params.spacing', 'grid.points', 'grid.spacing'];
/** Further counts of points, which follow the main one if that is the grid's own. */
const COMPANION = /_points$/;
/** Points can be rounded, but a spacing must go on dividing the grid. */
const DEFAULT_RATIOS = { points: 1.5, spacing: 2 };

function numbersAt(
  { params, grid, initialData, time }: Problem,
  key: string,
): number[] | undefined {
  const sections: Record<string, object | undefined> = {
    params,
    grid: grid?.options,
    initial_data: initialData?.options,
    time,
  };
  const [section, name, ...rest] = key.split('.');
  const value = Object.entries(sections[section] ?? {}).find(([each]) => each === name)?.[1];
  const numbers = [value].flat();
  return rest.length === 0 && numbers.every((each) => each > 0) ? numbers : undefined;
}

/** Keeps a count a multiple of 4 or 2 if it is one and is large, as boxes and mirrors may need. */
function coarserCount(count: number, factor: number): number {
  const unit = [4, 2].find((each) => count % each === 0 && count / factor >= 5 * each) ?? 1;
  return Math.max(1, unit * Math.round(count / factor / unit));
}

/** Three resolutions, coarsest first. Unless they are given, the finest is the problem's own. */
export function resolutionsOf(problem: Problem, coarsening: Coarsening): Resolution[] {
  const key = coarsening.key ?? USUAL_KEYS.find((each) => numbersAt(problem, each));
  const own = key && numbersAt(problem, key);
  if (!key || !own) {
    const cause = key
      ? `${key} is no positive number in [params], [grid], [initial_data] or [time]`
      : `this problem has none of ${USUAL_KEYS.join(', ')}`;
    throw new InputError(`${cause}; give the key that sets the resolution`, [['key']]);
  }
  if (coarsening.values && coarsening.ratio) {
    throw new InputError('give either values or a ratio', [['values'], ['ratio']]);
  }
  const main = Math.max(...own);
  const isCount = Number.isInteger(main) && !/spacing|step|courant|tolerance/.test(key);
  const ratio = coarsening.ratio ?? DEFAULT_RATIOS[isCount ? 'points' : 'spacing'];
  const values =
    coarsening.values ??
    [ratio ** 2, ratio, 1].map((factor) => (isCount ? coarserCount(main, factor) : main * factor));
  if (new Set(values).size < values.length) {
    throw new InputError(`the resolutions ${values.join(', ')} do not all differ`);
  }
  const companions = Object.keys(key === 'grid.points' ? (problem.grid?.options ?? {}) : {})
    .filter((name) => COMPANION.test(name))
    .map((name) => `grid.${name}`);
  const step = key === 'time.step' ? undefined : problem.time?.step;

  const resolutions = values.map((value) => {
    const spacing = isCount ? main / value : value / main;
    const scaled = [key, ...companions].flatMap((each) => {
      const numbers = numbersAt(problem, each)?.map((number) =>
        isCount ? Math.max(1, Math.round(number / spacing)) : value * (number / main),
      );
      return numbers ? [[each, numbers.length === 1 ? numbers[0] : numbers]] : [];
    });
    const settings = {
      ...Object.fromEntries(scaled),
      ...(step && { 'time.step': step * spacing }),
    };
    return { settings, value, spacing };
  });
  return resolutions.sort((a, b) => b.spacing - a.spacing);
}
