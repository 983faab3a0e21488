// Writes docs/reference.md from the option schemas, and docs/equations.md from each system's code.
import { writeFileSync } from 'node:fs';
import { timeOptions, type Choice, type Component, type Kind, type z } from '@lapse/core';
import { format, resolveConfig } from 'prettier';
import { exampleNames } from '../packages/cli/src/examples.js';
import { defaultEquations, equationsOf, optionsOf } from '../packages/cli/src/inspect.js';
import { expectation } from '../packages/cli/src/run-file/expectations.js';
import { RunFile } from '../packages/cli/src/run-file/run-file.js';
import { KINDS } from '../packages/cli/src/run-file/sections.js';
import { standardRegistry } from '../packages/cli/src/standard-plugins.js';
import { plainMarkdown } from '../packages/cli/src/terminal/markdown.js';

const registry = standardRegistry();
const examples = await Promise.all(exampleNames().map((name) => RunFile.load(name)));

const titleOf = (kind: Kind): string => kind[0].toUpperCase() + kind.slice(1).replace('_', ' ');

const table = (head: string[], rows: string[][]): string =>
  [head, head.map(() => '-'), ...rows].map((cells) => `| ${cells.join(' | ')} |`).join('\n');

function optionTable(schema: z.ZodType): string {
  const rows = optionsOf(schema).map((option) => [
    `\`${option.key}\``,
    plainMarkdown(option.type),
    option.default ? `\`${option.default}\`` : option.required ? 'required' : '',
    plainMarkdown(option.description),
  ]);
  return rows.length > 0 ? table(['Option', 'Type', 'Default', 'Meaning'], rows) : '';
}

/** A chapter for each kind, with a section for each component that has something to show. */
function chapters(textOf: (described: Component) => string | undefined): string[] {
  return KINDS.flatMap((kind) => {
    const sections = registry.list(kind).flatMap((each) => {
      const text = textOf(each);
      const about = `${plainMarkdown(each.description)}. From \`${registry.pluginOf(each).name}\`.`;
      return text === undefined ? [] : [`### \`${each.name}\``, about, text];
    });
    return sections.length > 0 ? [`## ${titleOf(kind)}`, ...sections] : [];
  });
}

/** With the default options, or else as the first example that uses the component has it. */
function equationsText(described: Component): string | undefined {
  const fenced = (text?: string): string | undefined => text && `\`\`\`text\n${text}\n\`\`\``;
  const usual = defaultEquations(described);
  if (usual) return fenced(usual);
  for (const { name, problem } of examples) {
    const parts = [...Object.values(problem), ...Object.values(problem.gauge ?? {})].flat();
    const choice = (parts as (Choice | undefined)[]).find(
      (part) => part?.component === described && !['task', 'grid'].includes(described.kind),
    );
    const text = choice && fenced(equationsOf(choice, problem));
    if (text) return `As in the example \`${name}\`:\n\n${text}`;
  }
  return undefined;
}

async function write(name: string, blocks: string[]): Promise<void> {
  const path = new URL(`../docs/${name}.md`, import.meta.url);
  const style = { ...(await resolveConfig(path)), parser: 'markdown' };
  writeFileSync(path, await format(blocks.join('\n\n'), style));
}

await write('reference', [
  '# Reference',
  'Every component with its options, and every example. `npm run docs` writes this page from the\n' +
    'option schemas. `lapse describe NAME` shows the same for one component.',
  ...chapters(({ options }) => optionTable(options)),
  '## Other keys',
  '### `[time]`',
  optionTable(timeOptions),
  '### `[expect.RESULT]`',
  optionTable(expectation),
  '## Examples',
  table(
    ['Example', 'Shows', 'Params'],
    examples.map(({ name, layout: { description = '', long, params } }) => [
      `\`${name}\``,
      `${plainMarkdown(description)}${long ? ' (long)' : ''}`,
      Object.keys(params)
        .map((key) => `\`${key}\``)
        .join(', '),
    ]),
  ),
]);

await write('equations', [
  '# Equations',
  'The text that Lapse compiles, in [the tensor language](tensor-language.md), with the default\n' +
    'options. `npm run docs` writes this page from the code.',
  ...chapters(equationsText),
]);
