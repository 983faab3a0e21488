import { existsSync } from 'node:fs';
import { InputError, type Component, type Setup } from '@lapse/core';
import { showKernel } from '@lapse/kernels';
import { didYouMean, showEquations } from '@lapse/tensor';
import { Command } from 'commander';
import { exampleNames } from '../examples.js';
import { optionsOf, problemAround, setupOf } from '../inspect.js';
import { loadPlugins } from '../plugins/load.js';
import { RunFile } from '../run-file/run-file.js';
import { shownEquations } from '../shown-equations.js';
import { formatTable, formatValue } from '../terminal/format.js';
import { pluginFlag, type PluginFlags } from './flags.js';

const indented = (text: string): string => text.replace(/^(?=.)/gm, '  ');

const kernelsOf = (setup: Setup): string =>
  setup.domain.kernels.map((kernel) => `/* ${kernel.name} */\n${showKernel(kernel)}`).join('\n');

async function describeComponent(described: Component): Promise<string> {
  const options = optionsOf(described.options).map((option) => [
    option.key,
    option.type,
    option.default ? `default ${option.default}` : option.required ? 'required' : '',
    option.description,
  ]);
  const shown = await shownEquations(described);
  const which = shown?.example ? `as in the example ${shown.example}` : 'with the default options';
  const parts = [
    `${described.kind} "${described.name}": ${described.description}`,
    options.length > 0 && `Options\n${formatTable(options)}`,
    shown && `Equations, ${which}\n${indented(shown.text)}`,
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

async function describeAction(
  name: string,
  { kernel, plugin }: PluginFlags & { kernel?: boolean },
): Promise<void> {
  const installed = (await loadPlugins(plugin)).registry.list();
  const components = installed.filter(
    (each) => name === each.name || name === `${each.kind}/${each.name}`,
  );
  const texts = await Promise.all(
    components.map((each) =>
      kernel ? kernelsOf(setupOf(problemAround(each()))) : describeComponent(each),
    ),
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
    .addOption(pluginFlag())
    .option('--kernel', 'show the generated C instead')
    .action(describeAction);
