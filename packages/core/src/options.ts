/** Checks options against a schema. No key is ever ignored, at any depth. */
import { didYouMean } from '@lapse/tensor';
import { z } from 'zod';
import { InputError, type KeyPath } from './errors.js';

export interface JsonSchema {
  readonly type?: string | readonly string[];
  readonly description?: string;
  readonly default?: unknown;
  readonly enum?: readonly unknown[];
  readonly const?: unknown;
  readonly properties?: Readonly<Record<string, JsonSchema>>;
  readonly required?: readonly string[];
  readonly additionalProperties?: JsonSchema | boolean;
  readonly items?: JsonSchema | boolean;
  readonly prefixItems?: readonly JsonSchema[];
  readonly anyOf?: readonly JsonSchema[];
  readonly oneOf?: readonly JsonSchema[];
}

/** What a user may write for a schema. */
export const jsonSchemaOf = (schema: z.ZodType): JsonSchema =>
  z.toJSONSchema(schema, { io: 'input', unrepresentable: 'any' }) as JsonSchema;

export const alternativesOf = (schema: JsonSchema): JsonSchema[] =>
  (schema.anyOf ?? schema.oneOf)?.flatMap(alternativesOf) ?? [schema];

/** The schemas that apply to one entry of a table or list. */
export const schemasAt = (schemas: readonly JsonSchema[], key: string | number): JsonSchema[] =>
  schemas.flatMap(({ properties = {}, additionalProperties, prefixItems, items }) => {
    const own = Object.hasOwn(properties, key) ? properties[key] : additionalProperties;
    const found = typeof key === 'number' ? (prefixItems?.[key] ?? items) : own;
    return typeof found === 'object' ? alternativesOf(found) : [];
  });

export const isTable = (value: unknown): value is Record<string, unknown> =>
  typeof value === 'object' &&
  value !== null &&
  [null, Object.prototype].includes(Object.getPrototypeOf(value));

function refuseUnknownKeys(schemas: readonly JsonSchema[], value: unknown, path: KeyPath): void {
  if (Array.isArray(value)) {
    value.forEach((entry, at) => refuseUnknownKeys(schemasAt(schemas, at), entry, [...path, at]));
  }
  if (!isTable(value) || !schemas.some(({ type }) => type === 'object')) return;
  for (const [key, entry] of Object.entries(value)) {
    const inner = schemasAt(schemas, key);
    if (inner.length === 0) {
      const known = schemas.flatMap(({ properties = {} }) => Object.keys(properties));
      const others = known.length > 0 ? `; the keys here are ${known.join(', ')}` : '';
      throw new InputError(`unknown key "${key}"${didYouMean(key, known) || others}`, [
        [...path, key],
      ]);
    }
    refuseUnknownKeys(inner, entry, [...path, key]);
  }
}

const TYPE_WORDS: Record<string, string> = {
  integer: 'a whole number',
  string: 'text',
  boolean: 'true or false',
  object: 'a table',
  number: 'a number',
};

/** A schema's type in a few words. */
export function describeType(schema: JsonSchema): string {
  const words = alternativesOf(schema).map(({ type, prefixItems, ...rest }) => {
    const values = rest.enum ?? ('const' in rest ? [rest.const] : undefined);
    if (values) return values.map((value) => JSON.stringify(value)).join(' or ');
    if (type === 'array') return prefixItems ? `a list of ${prefixItems.length}` : 'a list';
    return [type]
      .flat()
      .map((each) => TYPE_WORDS[String(each)] ?? 'any value')
      .join(' or ');
  });
  return [...new Set(words)].join(' or ');
}

function explain(issue: z.core.$ZodIssue, schemas: readonly JsonSchema[]): string {
  const wanted = describeType({ anyOf: schemas });
  if (issue.input === undefined) return `this key is required; give ${wanted}`;
  const given =
    typeof issue.input === 'number' ? issue.input : JSON.stringify(issue.input).slice(0, 60);
  if (issue.code === 'invalid_value') {
    return `expected ${wanted}, not ${given}${didYouMean(String(issue.input), issue.values.map(String))}`;
  }
  if (issue.code === 'invalid_type' || issue.code === 'invalid_union')
    return `expected ${wanted}, not ${given}`;
  return `${issue.message.replace(/^Too (small|big): /, '')}, not ${given}`;
}

export function parseOptions<Schema extends z.ZodType>(
  schema: Schema,
  given: unknown,
): z.output<Schema> {
  const schemas = alternativesOf(jsonSchemaOf(schema));
  refuseUnknownKeys(schemas, given, []);
  const parsed = schema.safeParse(given, { reportInput: true });
  if (parsed.success) return parsed.data;
  const [issue] = parsed.error.issues;
  const path = issue.path as KeyPath;
  const message =
    issue.code === 'custom' ? issue.message : explain(issue, path.reduce(schemasAt, schemas));
  throw new InputError(message, [path]);
}

/** Three numbers: a point or a vector. */
export const vector = z.tuple([z.number(), z.number(), z.number()]);

/** The option by which an analysis or an output is scheduled. */
export const every = z
  .number()
  .nonnegative()
  .optional()
  .describe('time between measurements; 0 is every step; by default only the start and the end');
