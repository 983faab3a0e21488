/** Turns the tables of a run file into a problem. */
import {
  blaming,
  InputError,
  isTable,
  located,
  parseOptions,
  timeOptions,
  type Choice,
  type Component,
  type KeyPath,
  type Kind,
  type Params,
  type Problem,
  type Registry,
  type z,
} from '@lapse/core';
import { didYouMean } from '@lapse/tensor';
import { calculate, substituteParam, withArithmetic } from './arithmetic.js';
import type { Table } from './read.js';
import { defaultUse, type Layout } from './sections.js';

function paramsOf({ params, derived }: Layout): Params {
  const all = { ...params };
  for (const [name, value] of Object.entries(derived)) {
    const path = ['derived', name];
    if (Object.hasOwn(all, name))
      throw located(new InputError(`${name} is also a param`, [path, ['params', name]]));
    all[name] = typeof value === 'string' ? calculate(value, all, path) : value;
  }
  return all;
}

/** Does the arithmetic in a section, and checks it against a schema. */
export function parseSection<Schema extends z.ZodType>(
  section: unknown,
  schema: Schema,
  params: Params,
  path: KeyPath,
): z.output<Schema> {
  return blaming(
    path,
    () => parseOptions(schema, withArithmetic(section, schema, params, path)),
    true,
  );
}

export function toProblem(file: Layout, registry: Registry): Problem {
  const params = paramsOf(file);

  const componentOf = <K extends Kind>(
    kind: K,
    section: Table,
    path: KeyPath,
  ): Component<K, unknown> => {
    const name = substituteParam(section.use, params, [...path, 'use']) ?? defaultUse(kind, path);
    if (typeof name === 'string')
      return blaming([...path, ...('use' in section ? ['use'] : [])], () =>
        registry.find(kind, name),
      );
    const misspelt = Object.keys(section).find((key) => key !== 'use' && didYouMean(key, ['use']));
    const cause = misspelt
      ? `unknown key "${misspelt}"; did you mean "use"?`
      : `give "use", one of ${registry
          .list(kind)
          .map((each) => each.name)
          .join(', ')}`;
    throw located(new InputError(cause, [[...path, misspelt ?? 'use']]));
  };
  const optionsOf = (section: Table): Table =>
    Object.fromEntries(Object.entries(section).filter(([key]) => key !== 'use'));
  const choose = <K extends Kind>(kind: K, section: Table, path: KeyPath): Choice<K> => {
    const component = componentOf(kind, section, path);
    return {
      component,
      options: parseSection(optionsOf(section), component.options, params, path),
    };
  };
  const optional = <K extends Kind>(
    kind: K,
    section: Table | undefined,
    ...path: KeyPath
  ): Choice<K> | undefined => section && choose(kind, section, path);
  const each = <K extends Kind>(
    kind: K,
    sections: unknown,
    ...path: KeyPath
  ): Record<string, Choice<K>> => {
    if (!isTable(sections) || !Object.values(sections).every(isTable)) {
      throw located(new InputError(`expected sections such as [${path.join('.')}.NAME]`, [path]));
    }
    return Object.fromEntries(
      Object.entries(sections).map(([name, section]) => [
        name,
        choose(kind, section as Table, [...path, name]),
      ]),
    );
  };

  const integrator = componentOf('integrator', file.time, ['time']);
  const timing = parseSection(
    optionsOf(file.time),
    timeOptions.extend(integrator.options.shape),
    params,
    ['time'],
  );
  const { start, until, courant, step, ...options } = timing as z.output<typeof timeOptions>;
  const { faces = {}, ...general } = file.boundary ?? {};
  return {
    description: file.description,
    params,
    task: optional('task', file.task, 'task'),
    grid: optional('grid', file.grid, 'grid'),
    formulation: optional('formulation', file.formulation, 'formulation'),
    gauge: {
      lapse: optional('lapse', file.gauge.lapse, 'gauge', 'lapse'),
      shift: optional('shift', file.gauge.shift, 'gauge', 'shift'),
    },
    matter: file.matter.map((section, at) => choose('matter', section, ['matter', at])),
    initialData: optional('initial_data', file.initial_data, 'initial_data'),
    initialFields: file.initial_fields,
    reconstruction: optional('reconstruction', file.reconstruction, 'reconstruction'),
    boundary:
      Object.keys(general).length > 0 ? choose('boundary', general, ['boundary']) : undefined,
    faces: each('boundary', faces, 'boundary', 'faces'),
    integrator: { component: integrator, options },
    time: { start, until, courant, step },
    analysis: each('analysis', file.analysis, 'analysis'),
    output: each('output', file.output, 'output'),
  };
}
