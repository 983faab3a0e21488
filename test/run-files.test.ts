import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { prepare } from '@lapse/core';
import { showKernel } from '@lapse/kernels';
import Ajv from 'ajv';
import fc from 'fast-check';
import { parse } from 'smol-toml';
import { describe, expect, test } from 'vitest';
import { exampleNames, findRunFile } from '../packages/cli/src/examples.js';
import { withRunFile } from '../packages/cli/src/execute.js';
import { RunFile } from '../packages/cli/src/run-file/run-file.js';
import { writeFiles } from './programs.js';
import { lapse, oneThread, temporaryFolder } from './support.js';

const TEXT = `description = "Misner and Bona"
# A comment
[params]
mass = 1.0
[grid]
use = "spherical"
radius = "20 * mass"
points = 40
[formulation]
use = "adm"
`;
const load = (content, settings) =>
  RunFile.load(join(writeFiles(temporaryFolder(), { 'a.toml': content }), 'a.toml'), settings);
const utf16 = (text) => Buffer.from(text, 'utf16le');

test.each(
  Object.entries({
    'a byte-order mark': `\uFEFF${TEXT}`,
    'two marks': `\uFEFF\uFEFF${TEXT}`,
    'UTF-16': utf16(`\uFEFF${TEXT.replaceAll('\n', '\r\n')}`),
    'big-endian UTF-16': utf16(`\uFEFF${TEXT}`).swap16(),
    'UTF-16 with no mark': utf16(TEXT),
    CRLF: TEXT.replaceAll('\n', '\r\n'),
    CR: TEXT.replaceAll('\n', '\r'),
    'a code page in a comment': Buffer.from(TEXT.replace('A comment', 'Massó, 5 µs'), 'latin1'),
    'a closing Ctrl-Z': `${TEXT}\x1a`,
    '1 for 1.0, and 40.0 for 40': TEXT.replace('1.0', '1').replace('40', '40.0'),
  }),
)('a run file with %s states the same problem', async (_, content) => {
  const { description, grid } = (await load(content)).problem;
  expect([description, grid.options.radius, grid.options.points]).toEqual([
    'Misner and Bona',
    20,
    40,
  ]);
});

test.each([
  [
    'a code page in text',
    Buffer.from(TEXT.replace('Bona', 'Massó'), 'latin1'),
    /:1: description: .*save the file as UTF-8/,
  ],
  ['UTF-32', Buffer.from([0xff, 0xfe, 0, 0, 35, 0, 0, 0]), /UTF-32/],
  ['a binary file', Buffer.from('\x89HDF\r\n\x1a\n\0\0', 'latin1'), /not a text file/],
  ['capitals in a section', TEXT.replace('[grid]', '[Grid]'), /:5: .*"grid"\? Letter case matters/],
  ['capitals in a component', TEXT.replace('"adm"', '"ADM"'), /:10: .*"adm"\? Letter case matters/],
  ['capitals in a formula', TEXT.replace('* mass', '* Mass'), /:7: .*"mass"\? Letter case matters/],
  ['typographic quotes', TEXT.replace('"adm"', '“adm”'), /:10: .*typographic quotes/],
  ['a no-break space', TEXT.replace('points = ', 'points\u00a0= '), /:8: .*no-break/],
  ['a code fence', `\`\`\`toml\n${TEXT}`, /:1: .*Markdown fence/],
  [
    'a number in quotes',
    TEXT.replace('1.0', '"1.0"').replace('20 * ', ''),
    /:4: params.mass: .*without quotes/,
  ],
  ['a decimal comma', TEXT.replace('1.0', '1,5'), /:4: .*decimal point/],
  ['a bare formula', TEXT.replace('"20 * mass"', '20 * mass'), /:7: .*in quotes/],
  ['a terminal escape', TEXT.replace('Bona', '\\u001b[2J'), /control characters/],
  ['too many bytes', TEXT + '#'.repeat(2 ** 20), /limit of 1 MiB/],
  ['deep lists', `a = ${'['.repeat(100_000)}`, /limit is 16 levels/],
  ['deep keys', `${'a.'.repeat(20_000)}a = 1`, /nested more than 16 deep/],
  [
    'deep brackets',
    TEXT.replace('20', `${'('.repeat(999)}20${')'.repeat(999)}`),
    /more than 64 deep/,
  ],
  ['a long formula', TEXT.replace('20', '1+'.repeat(9999)), /limited to 4096 characters/],
  ['a reserved key', `${TEXT}[analysis.__proto__]`, /reserved/],
])('%s is refused by its cause', async (_, content, message) => {
  const error = await load(content).catch((thrown) => thrown);
  expect([error.name, error.message]).toEqual(['InputError', expect.stringMatching(message)]);
  expect(error.message.length).toBeLessThan(600);
});

test('a damaged run file is read or refused, and never crashes the reader', async () => {
  const folder = temporaryFolder();
  const damage = fc.tuple(fc.nat(TEXT.length), fc.nat(8), fc.string({ maxLength: 4 }));
  const property = fc.asyncProperty(damage, async ([at, length, text]) => {
    writeFiles(folder, { 'a.toml': TEXT.slice(0, at) + text + TEXT.slice(at + length) });
    await RunFile.load(join(folder, 'a.toml')).catch((error) =>
      expect(error.name).toBe('InputError'),
    );
  });
  await fc.assert(property, { seed: 1, numRuns: 150 });
});

test('no text of a run file reaches the generated C', async () => {
  const file = await load(`${TEXT.replaceAll('mass', 'MARKED')}
    [gauge]
    lapse.use = "harmonic"
    shift.use = "zero"
    [boundary]
    use = "sommerfeld"
    [time]
    until = 1
    [analysis.MARKED_too]
    use = "reduce"
    operation = "max"
    of = 'MARKED alpha # */ MARKED(); /*'
  `);
  const code = await withRunFile(file, { ...oneThread, backend: 'wasm' }, (setup) => {
    prepare(setup);
    return setup.domain.kernels.map(showKernel).join('');
  });
  expect(code).toContain('int kernel(');
  expect(code).not.toContain('MARKED');
});

describe('lapse new run', () => {
  test('writes a file that meets its expectation, and overwrites nothing', async () => {
    const cwd = temporaryFolder();
    await lapse(['new', 'run'], { cwd });
    const { code, stdout } = await lapse(
      ['run', 'run.toml', '--threads', '1', '--backend', 'wasm'],
      { cwd },
    );
    expect([code, stdout]).toEqual([0, expect.stringContaining('ok: expected')]);
    expect((await lapse(['new', 'run'], { cwd })).code).toBe(2);
  });

  test('writes a schema that accepts the examples and finds mistakes', async () => {
    const cwd = temporaryFolder();
    await lapse(['new', 'run', 'wave', '--from', 'gauge-wave'], { cwd });
    const text = readFileSync(join(cwd, 'wave.toml'), 'utf8');
    const schema = readFileSync(join(cwd, /^#:schema (.*)/.exec(text)[1]), 'utf8');
    const validate = new Ajv({ inlineRefs: false }).compile(JSON.parse(schema));
    const accepts = (toml) => validate(JSON.parse(JSON.stringify(parse(toml))));
    const examples = exampleNames().map((name) => [name, readFileSync(findRunFile(name), 'utf8')]);
    const standard = examples.filter(([, toml]) => !parse(toml).plugins);
    expect(standard.filter(([, toml]) => !accepts(toml)).map(([name]) => name)).toEqual([]);
    for (const [right, wrong] of [
      ['dissipation', 'disipation'],
      ['"z4c"', '"z5c"'],
      ['courant = 0.25', 'courant = true'],
      ['[boundary]', '[boundry]'],
    ]) {
      expect(accepts(text.replace(right, wrong)), wrong).toBe(false);
    }
  });
});
