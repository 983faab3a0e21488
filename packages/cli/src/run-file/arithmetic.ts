/** Text in place of a number is arithmetic on the params, and `"$name"` is a param of any type. */
import {
  alternativesOf,
  blaming,
  InputError,
  isTable,
  jsonSchemaOf,
  located,
  schemasAt,
  type JsonSchema,
  type KeyPath,
  type Params,
  type z,
} from '@lapse/core';
import { didYouMean, formula, type Bindings } from '@lapse/tensor';

export function calculate(text: string, params: Params, path: KeyPath): number {
  const numerical = Object.entries(params).filter(
    ([, value]) => typeof value === 'number' || Array.isArray(value),
  );
  const result = blaming(path, () => formula(text, Object.fromEntries(numerical) as Bindings));
  if (result.op === 'constant' && Number.isFinite(result.value)) return result.value;
  const cause =
    result.op === 'constant'
      ? `gives ${result.value}`
      : 'depends on a coordinate, but must be a number';
  throw located(new InputError(`"${text}" ${cause}`, [path]));
}

export function substituteParam(value: unknown, params: Params, path: KeyPath): unknown {
  if (typeof value !== 'string' || !/^\$\w+$/.test(value)) return value;
  const name = value.slice(1);
  if (Object.hasOwn(params, name)) return params[name];
  throw located(
    new InputError(`there is no param "${name}"${didYouMean(name, Object.keys(params))}`, [path]),
  );
}

function resolve(
  given: unknown,
  schemas: readonly JsonSchema[],
  params: Params,
  path: KeyPath,
): unknown {
  // An option that takes anything is passed on as it is written, as a task is to the runs of a sweep.
  if (schemas.some((schema) => Object.keys(schema).length === 0)) return given;
  const value = substituteParam(given, params, path);
  const inner = (entry: unknown, key: string | number): unknown =>
    resolve(entry, schemasAt(schemas, key), params, [...path, key]);
  if (Array.isArray(value)) return value.map(inner);
  if (isTable(value))
    return Object.fromEntries(
      Object.entries(value).map(([key, entry]) => [key, inner(entry, key)]),
    );
  if (typeof value !== 'string') return value;
  const allows = (wanted: string): boolean =>
    schemas.some(({ type }) => [type].flat().includes(wanted));
  const takesText = schemas.some(
    (schema) =>
      [schema.type].flat().includes('string') &&
      (schema.enum ?? [schema.const ?? value]).includes(value),
  );
  if (takesText) return value;
  const isNumber = allows('number') || allows('integer');
  if (Object.hasOwn(params, value)) {
    const param = params[value];
    if (!isNumber || typeof param !== 'string' || Number.isNaN(Number(param))) return param;
    const cause = `the param ${value} is text; write it without quotes`;
    throw located(new InputError(cause, [['params', value], path]));
  }
  if (allows('number')) return calculate(value, params, path);
  return allows('integer') ? Math.round(calculate(value, params, path)) : value;
}

/** The options of the section at `path`, with all arithmetic done. */
export const withArithmetic = (
  options: unknown,
  schema: z.ZodType,
  params: Params,
  path: KeyPath,
): unknown => resolve(options, alternativesOf(jsonSchemaOf(schema)), params, path);
