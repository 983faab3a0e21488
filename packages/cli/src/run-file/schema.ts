/** A JSON Schema (draft 7) for run files, with which editors complete and check them. */
import {
  jsonSchemaOf,
  timeOptions,
  type Component,
  type JsonSchema,
  type KeyPath,
  type Kind,
  type Registry,
} from '@lapse/core';
import { expectation } from './expectations.js';
import { defaultUse, kindAt, layout } from './sections.js';

type Schema = Record<string, unknown>;

const mapValues = <From, To>(
  table: Readonly<Record<string, From>>,
  change: (value: From, key: string) => To,
): Record<string, To> =>
  Object.fromEntries(Object.entries(table).map(([key, value]) => [key, change(value, key)]));

/** Draft 7 spells tuples in another way, and no table of a run file takes unknown keys. */
function draft7(schema: JsonSchema, inner: (part: JsonSchema) => Schema = draft7): Schema {
  const { properties, additionalProperties: others, items, prefixItems, anyOf, oneOf } = schema;
  const part = (each: JsonSchema | boolean | undefined): unknown =>
    typeof each === 'object' ? inner(each) : each;
  return {
    ...schema,
    $schema: undefined,
    properties: properties && mapValues(properties, (each) => inner(each)),
    additionalProperties: part(others) ?? (properties && false),
    items: prefixItems?.map((each) => inner(each)) ?? part(items),
    prefixItems: undefined,
    anyOf: (anyOf ?? oneOf)?.map((each) => draft7(each, inner)),
    oneOf: undefined,
  };
}

/** Text can stand for any option: a formula for a number, and a param for anything. */
function option(schema: JsonSchema): Schema {
  const { description, default: usual, ...rest } = schema;
  const text = schema.enum ? { type: 'string', pattern: '^\\$?\\w+$' } : { type: 'string' };
  return { description, default: usual, anyOf: [draft7(rest, option), text] };
}

/** Keys that a section has whatever its component. */
function commonKeys(kind: Kind): Schema {
  if (kind === 'integrator') return draft7(jsonSchemaOf(timeOptions), option).properties as Schema;
  const faces = { type: 'object', additionalProperties: { $ref: '#/definitions/boundary' } };
  return kind === 'boundary' ? { faces } : {};
}

function choiceOf({ kind, name, description, options }: Component): Schema {
  const own = draft7(jsonSchemaOf(options), option);
  const use = { const: name, description };
  return {
    ...own,
    description,
    properties: { use, ...commonKeys(kind), ...(own.properties as Schema) },
    additionalProperties: own.additionalProperties ?? false,
  };
}

export function runFileSchema(registry: Registry): Schema {
  const definitions: Schema = {};
  const named = (kind: Kind, name: string): Schema => ({
    $ref: `#/definitions/${kind}.${registry.list(kind).findIndex((each) => each.name === name)}`,
  });
  for (const kind of new Set(registry.list().map((each) => each.kind))) {
    const components = registry.list(kind);
    components.forEach((each, at) => (definitions[`${kind}.${at}`] = choiceOf(each)));
    const byParam = { properties: { use: { type: 'string', pattern: '^\\$' } } };
    const choices = [...components.map(({ name }) => named(kind, name)), byParam];
    const onlyFaces = { properties: commonKeys(kind), additionalProperties: false };
    definitions[kind] = {
      type: 'object',
      anyOf: [{ required: ['use'], anyOf: choices }, ...(kind === 'boundary' ? [onlyFaces] : [])],
    };
  }

  const section = (kind: Kind, usual?: string): Schema => {
    const chosen = { $ref: `#/definitions/${kind}` };
    if (!(kind in definitions)) return { type: 'object' };
    return usual ? { anyOf: [named(kind, usual), chosen] } : chosen;
  };
  const at = (schema: JsonSchema, path: KeyPath): Schema => {
    const [kind, listed, labelled] = [path, [...path, 0], [...path, 'name']].map(kindAt);
    if (kind) return section(kind, defaultUse(kind, path));
    if (listed && schema.type === 'array') return { type: 'array', items: section(listed) };
    if (labelled) {
      const defaults = registry.list(labelled).map(({ name }) => [name, section(labelled, name)]);
      const properties = Object.fromEntries(defaults);
      return { type: 'object', properties, additionalProperties: section(labelled) };
    }
    if (path[0] === 'expect') {
      return { type: 'object', additionalProperties: draft7(jsonSchemaOf(expectation), option) };
    }
    const inner = (each: JsonSchema, key: string): Schema => at(each, [...path, key]);
    return {
      ...draft7(schema),
      properties: schema.properties && mapValues(schema.properties, inner),
    };
  };
  return {
    ...at(jsonSchemaOf(layout), []),
    $schema: 'http://json-schema.org/draft-07/schema#',
    title: 'Lapse run file',
    definitions,
  };
}
