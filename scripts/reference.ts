// Writes docs/reference.md from the option schemas, and docs/equations.md from each system's code.
import { writeFileSync } from 'node:fs';
import { timeOptions, type Component, type Kind, type z } from '@lapse/core';
import { format, resolveConfig } from 'prettier';
import { exampleNames } from '../packages/cli/src/examples.js';
import { optionsOf } from '../packages/cli/src/inspect.js';
import { expectation } from '../packages/cli/src/run-file/expectations.js';
import { RunFile } from '../packages/cli/src/run-file/run-file.js';
import { KINDS } from '../packages/cli/src/run-file/sections.js';
import { shownEquations } from '../packages/cli/src/shown-equations.js';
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

const equationTexts = new Map<Component, string>();
for (const described of registry.list()) {
  const shown = await shownEquations(described);
  const origin = shown?.example ? `As in the example \`${shown.example}\`:\n\n` : '';
  if (shown) equationTexts.set(described, `${origin}\`\`\`text\n${shown.text}\n\`\`\``);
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
  ...chapters((described) => equationTexts.get(described)),
]);
