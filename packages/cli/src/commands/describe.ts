import { existsSync } from 'node:fs';
import { periodic } from '@lapse/boundaries';
import {
  describeType,
  InputError,
  isInputError,
  jsonSchemaOf,
  Setup,
  type Choice,
  type Component,
  type Problem,
} from '@lapse/core';
import { z4c } from '@lapse/formulations';
import { gammaDriver, onePlusLog } from '@lapse/gauges';
import { cartesian } from '@lapse/grids';
import { showKernel } from '@lapse/kernels';
import { didYouMean, showEquations, type Equations } from '@lapse/tensor';
import { Command } from 'commander';
import { exampleNames } from '../examples.js';
import { RunFile } from '../run-file/run-file.js';
import { standardRegistry } from '../standard-plugins.js';
import { formatTable, formatValue } from '../terminal/format.js';

/** Describing compiles and runs nothing. */
const setupOf = (problem: Problem): Setup =>
  new Setup(problem, {
    engine: () => {
      throw new InputError('this can only be shown in a run');
    },
  });

/** A component among the usual others, so that it has equations and a kernel to show. */
function problemAround(choice: Choice): Problem {
  const as = <Wanted extends Choice>(usual: Wanted): Wanted =>
    choice.component.kind === usual.component.kind ? (choice as Wanted) : usual;
  return {
    grid: cartesian({ upper: 1, points: 16 }),
    formulation: as(z4c()),
    gauge: { lapse: as(onePlusLog()), shift: as(gammaDriver()) },
    matter: choice.component.kind === 'matter' ? [choice as Choice<'matter'>] : [],
    boundary: as(periodic()),
  };
}

const indented = (text: string): string => text.replace(/^(?=.)/gm, '  ');

const kernelsOf = (setup: Setup): string =>
  setup.domain.kernels.map((kernel) => `/* ${kernel.name} */\n${showKernel(kernel)}`).join('\n');

function equationsOf(described: Component): Equations | undefined {
  try {
    const choice = described();
    const made = setupOf(problemAround(choice)).create(choice, [described.kind]);
    return 'equations' in made ? made.equations : undefined;
  } catch (error) {
    // Some components cannot be made from their defaults alone.
    if (isInputError(error)) return undefined;
    throw error;
  }
}

function describeComponent(described: Component): string {
  const { properties = {}, required = [] } = jsonSchemaOf(described.options);
  const options = Object.entries(properties).map(([key, schema]) => [
    key,
    describeType(schema),
    'default' in schema
      ? `default ${JSON.stringify(schema.default)}`
      : required.includes(key)
        ? 'required'
        : '',
    schema.description ?? '',
  ]);
  const equations = equationsOf(described);
  const parts = [
    `${described.kind} "${described.name}": ${described.description}`,
    options.length > 0 && `Options\n${formatTable(options)}`,
    equations && `Equations, with the default options\n${indented(showEquations(equations))}`,
  ];
  return parts.filter(Boolean).join('\n\n');
}

function describeRun({ name, problem, layout }: RunFile): string {
  const params = Object.entries(layout.params).map(([key, value]) => [key, formatValue(value)]);
  const members = problem.formulation ? setupOf(problem).system.members : [];
  const parts = [
    `run "${name}": ${problem.description ?? ''}`,
    params.length > 0 && `Params\n${formatTable(params)}`,
    ...members.map(
      (member) =>
        `${member.kind} "${member.name}"\n${indented(showEquations(member.set.equations))}`,
    ),
  ];
  return parts.filter(Boolean).join('\n\n');
}

async function describeAction(name: string, { kernel }: { kernel?: boolean }): Promise<void> {
  const installed = standardRegistry().list();
  const components = installed.filter(
    (each) => name === each.name || name === `${each.kind}/${each.name}`,
  );
  const texts = components.map((each) =>
    kernel ? kernelsOf(setupOf(problemAround(each()))) : describeComponent(each),
  );
  if (exampleNames().includes(name) || (components.length === 0 && existsSync(name))) {
    const file = await RunFile.load(name);
    try {
      texts.push(kernel ? kernelsOf(setupOf(file.problem)) : describeRun(file));
    } catch (error) {
      throw file.explain(error);
    }
  }
  if (texts.length === 0) {
    const hint = didYouMean(name, [...installed.map((each) => each.name), ...exampleNames()]);
    throw new InputError(`nothing is called "${name}"${hint || '; see "lapse list"'}`);
  }
  console.log(kernel ? texts.at(-1) : texts.join('\n\n'));
}

export const describeCommand = (): Command =>
  new Command('describe')
    .description('show the options and equations of a component, an example or a run file')
    .argument('<name>', 'such as z4c, lapse/harmonic or black-hole')
    .option('--kernel', 'show the generated C instead')
    .action(describeAction);
