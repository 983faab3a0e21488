import { existsSync, readdirSync, readFileSync, symlinkSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { parse } from 'smol-toml';
import { expect, test } from 'vitest';
import { ROOT, succeed, TSC, writeFiles } from './programs.js';
import { lapse, temporaryFolder } from './support.js';

/** A block with a title is a file that the reader saves; so is any whole TypeScript module. */
function snippetsOf(page) {
  const blocks = [
    ...readFileSync(join(ROOT, page), 'utf8').matchAll(
      /^```(\w+)(?: title="(.+)")?\n([^]*?)^```/gm,
    ),
  ];
  return blocks.map(([, language, title, text], at) => {
    const isModule = language === 'ts' && text.startsWith('import ');
    return { language, text, title, file: title ?? (isModule ? `snippet-${at}.ts` : undefined) };
  });
}

const pages = ['README.md', ...readdirSync(join(ROOT, 'docs')).map((name) => `docs/${name}`)]
  .filter((page) => page.endsWith('.md'))
  .map((page) => [page, snippetsOf(page)]);
const filesOf = (snippets) =>
  Object.fromEntries(snippets.filter(({ file }) => file).map(({ file, text }) => [file, text]));

test('every module in the manual has the right types, and runs', async () => {
  const cwd = writeFiles(temporaryFolder(), { 'package.json': '{ "type": "module" }' });
  symlinkSync(join(ROOT, 'node_modules'), join(cwd, 'node_modules'), 'junction');
  const modules = pages.flatMap(([, snippets], at) => {
    const files = filesOf(snippets);
    writeFiles(join(cwd, `page-${at}`), files);
    return Object.keys(files).flatMap((file) =>
      file.endsWith('.ts') ? `./page-${at}/${file}` : [],
    );
  });
  expect(modules.length).toBeGreaterThan(4);
  const imports = modules.map((path) => `await import('${path.replace(/ts$/, 'js')}');\n`);
  writeFiles(cwd, { 'all.js': imports.join('') });
  const flags = ['--strict', '--skipLibCheck', '--module', 'nodenext', '--types', 'node'];
  await succeed(process.execPath, [TSC, ...flags, ...modules], cwd);
  await succeed(process.execPath, ['all.js'], cwd);
});

test.each(pages.filter(([, snippets]) => snippets.some(({ title }) => title?.endsWith('.toml'))))(
  'the commands in %s work on its files',
  async (_, snippets) => {
    const cwd = writeFiles(temporaryFolder(), filesOf(snippets));
    const commands = snippets.flatMap(({ language, text }) =>
      language === 'sh' ? (text.match(/^lapse .*/gm) ?? []) : [],
    );
    expect(commands).not.toEqual([]);
    for (const command of commands) {
      const [, ...args] = command.match(/'[^']*'|\S+/g).map((word) => word.replaceAll("'", ''));
      if (['run', 'converge'].includes(args[0])) args.push('--threads', '1', '--backend', 'wasm');
      const { code, stderr } = await lapse(args, { cwd });
      expect(code, `${command}\n${stderr}`).toBe(0);
    }
  },
);

test('every piece of a run file in the manual is TOML', () => {
  const pieces = pages
    .flatMap(([, snippets]) => snippets)
    .filter(({ language }) => language === 'toml');
  for (const { text } of pieces) expect(() => parse(text), text).not.toThrow();
});

const textOf = (page) => readFileSync(join(ROOT, page), 'utf8');
const proseOf = (page) => textOf(page).replace(/^```[^]*?^```|`[^`\n]*\]\([^`\n]*`/gm, '');
const linksOf = (page) =>
  [...proseOf(page).matchAll(/\]\((?!https?:)([^)#\s]*)(?:#([^)\s]+))?\)/g)].map(
    ([, file, anchor]) => ({ page, target: file ? join(dirname(page), file) : page, anchor }),
  );
const anchorsOf = (page) =>
  [...proseOf(page).matchAll(/^#+ (.*)/gm)].map(([, heading]) =>
    heading
      .toLowerCase()
      .replace(/[^\p{L}\p{N}_ -]/gu, '')
      .replaceAll(' ', '-'),
  );

test('every link in the manual leads somewhere, and the README leads to every page', () => {
  const broken = pages
    .flatMap(([page]) => linksOf(page))
    .filter(
      ({ target, anchor }) =>
        !existsSync(join(ROOT, target)) || (anchor && !anchorsOf(target).includes(anchor)),
    );
  expect(broken).toEqual([]);
  const listed = ['README.md', ...linksOf('README.md').map(({ target }) => target)];
  expect(pages.map(([page]) => page).filter((page) => !listed.includes(page))).toEqual([]);
});
