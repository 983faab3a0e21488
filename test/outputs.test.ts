import { execFileSync, spawnSync } from 'node:child_process';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { reduce } from '@lapse/analysis';
import { periodic, sommerfeld } from '@lapse/boundaries';
import { run } from '@lapse/cli';
import { component } from '@lapse/core';
import { axisymmetric, cartesian, spherical } from '@lapse/grids';
import { carpet, checkpoint, newestCheckpoint, series, vtkhdf } from '@lapse/output';
import { expect, test } from 'vitest';
import { pulse, wave } from './fixtures/wave.js';
import { oneThread, temporaryFolder } from './support.js';

const PYTHON = '/usr/bin/python3';
const lacks = (module) => spawnSync(PYTHON, ['-c', `import ${module}`]).status !== 0;
const lacksH5py = lacks('h5py');
const lacksVtk = lacks('vtkmodules.vtkIOHDF, numpy');
const read = (script, ...paths) =>
  JSON.parse(
    execFileSync(
      PYTHON,
      [fileURLToPath(new URL(`readers/${script}.py`, import.meta.url)), ...paths],
      { encoding: 'utf8', maxBuffer: 2 ** 26 },
    ),
  );
const FIRST = 'step-000000000';

/** Returns the run's folder. */
async function evolve(parts, options = {}) {
  const directory = options.directory ?? temporaryFolder();
  const problem = {
    grid: cartesian({ upper: [1, 1.5, 2], points: [8, 10, 12] }),
    formulation: wave(),
    initialData: pulse(),
    boundary: sommerfeld(),
    time: { until: 0 },
    ...parts,
  };
  await run(problem, { ...oneThread, backend: 'wasm', ...options, directory });
  return directory;
}

const measuring = (name, measure) =>
  component({
    kind: 'analysis',
    name,
    description: 'Reports values that follow from the step alone',
    create: () => ({
      every: 0,
      attach: (evolution) => ({ measure: () => measure(evolution.steps) }),
    }),
  })();

const twoSteps = { until: 0.125, step: 0.0625 };
const awkward = {
  time: twoSteps,
  analysis: {
    odd: measuring('odd', (n) => ({ centre: n ? [n, 1 / 3] : null, '=a/../b': '=1+1\t@x' })),
  },
  output: { series: series({ formats: ['text', 'hdf5'] }) },
};

test('text series hold every digit, and text from a run file is neither path nor formula', async () => {
  const folder = join(await evolve(awkward), 'series');
  expect(readdirSync(folder).sort()).toEqual(['%3da%2f..%2fb.tsv', 'centre.tsv']);
  expect(readFileSync(join(folder, 'centre.tsv'), 'utf8').split('\n').slice(1)).toEqual([
    '# time\tcentre[0]\tcentre[1]',
    '0\tnan\tnan',
    '0.0625\t1\t0.3333333333333333',
    '0.125\t2\t0.3333333333333333',
    '',
  ]);
  expect(readFileSync(join(folder, '%3da%2f..%2fb.tsv'), 'utf8')).not.toMatch(/(^|\t)[=+@"]/m);
});

test.skipIf(lacksH5py)('h5py reads the series and a checkpoint', async () => {
  const folder = await evolve({
    ...awkward,
    output: { ...awkward.output, checkpoint: checkpoint() },
  });
  const { path, state } = await newestCheckpoint(folder);
  const [tables, saved] = read('hdf5_contents', join(folder, 'series.h5'), path);
  expect(tables.centre).toEqual({
    columns: ['time', 'centre[0]', 'centre[1]'],
    data: [
      [0, null, null],
      [0.0625, 1, 1 / 3],
      [0.125, 2, 1 / 3],
    ],
  });
  expect(saved['arrays/fields'].data).toEqual([...state.domain.fields]);
});

test('a checkpoint too large for one slab comes back whole', async () => {
  const folder = await evolve({
    grid: cartesian({ upper: 1, points: 81 }),
    output: { checkpoint: checkpoint() },
  });
  const { fields } = (await newestCheckpoint(folder)).state.domain;
  expect(fields.length).toBeGreaterThan(2 ** 20);
  expect(fields.reduce((sum, u) => sum + u) * (2 / 81) ** 3).toBeCloseTo((Math.PI / 9) ** 1.5, 4);
});

const refinement = { boxes: [{ levels: 2, radius: 0.25 }] };

test.skipIf(lacksVtk)('VTK finds each value at its place, on every kind of grid', async () => {
  const cases = [
    ['vtkImageData', 3, [], {}],
    ['vtkUnstructuredGrid', 2, [0], {}, 'xz'],
    [
      'vtkUnstructuredGrid',
      3,
      [0],
      { grid: cartesian({ upper: 2, points: [8, 10, 12], stretch: 1 }) },
    ],
    ['vtkUnstructuredGrid', 1, [0], { grid: spherical({ radius: 2, points: 20 }) }],
    [
      'vtkUnstructuredGrid',
      2,
      [0, 1, 2],
      {
        grid: cartesian({ upper: 2, points: [32, 32, 1], refinement }),
        faces: { z: periodic() },
      },
    ],
  ];
  const paths = [];
  for (const [, , , parts, plane] of cases) {
    const output = { fields: vtkhdf({ of: ['u', '(x + 2 y + 3 z)/2'], plane }) };
    paths.push(join(await evolve({ ...parts, output }), 'fields', `${FIRST}.vtkhdf`));
  }
  read('vtk_summary', ...paths).forEach((found, at) => {
    const [type, dimensions, levels] = cases[at];
    const sides = [0, 2, 4].map((a) => found.bounds[a + 1] - found.bounds[a]).filter(Boolean);
    expect([found.type, sides.length, found.levels]).toEqual([type, dimensions, levels]);
    expect(Math.max(...found.errors)).toBeLessThan(1e-13);
    // The cells fill the box once; only at the rim of a finer level do they overlap.
    const filling = found.size / sides.reduce((a, b) => a * b);
    expect(filling).toBeGreaterThan(1 - 1e-12);
    expect(filling).toBeLessThan(levels.length > 1 ? 1.04 : 1 + 1e-12);
  });
});

test.skipIf(lacksVtk)('VTK finds the shells in their place, with no gap at the seams', async () => {
  const of = ['u', '(x + 2 y + 3 z)/2'];
  const output = {
    all: vtkhdf({ shells: true, of }),
    cut: vtkhdf({ shells: true, of, plane: 'xz' }),
    box: vtkhdf({ of }),
  };
  const grid = cartesian({ upper: 1, points: 20, shells: { radius: 3, points: 16 } });
  const folder = await evolve({ grid, output });
  const paths = Object.keys(output).map((name) => join(folder, name, `${FIRST}.vtkhdf`));
  const [all, cut, box] = read('vtk_summary', ...paths);
  expect([all.levels, cut.levels, box.type]).toEqual([[-1, 0], [-1, 0], 'vtkImageData']);
  expect(Math.max(...all.errors, ...cut.errors)).toBeLessThan(1e-13);
  // There are 23 radii. By Euler's formula, a closed surface of 6 × 16² rays has 2 faces more.
  expect([all.shells.cells, cut.shells.cells]).toEqual([22 * (6 * 16 ** 2 + 2), 22 * 4 * 16]);
  expect(all.shells.least).toBeGreaterThan(0);
  const [inner, outer] = [0.75, 2.95];
  expect(all.shells.size / ((4 / 3) * Math.PI * (outer ** 3 - inner ** 3))).toBeCloseTo(1, 2);
  expect(cut.shells.size / (Math.PI * (outer ** 2 - inner ** 2))).toBeCloseTo(1, 2);
  // The box fills the hollow, and reaches beyond it by less than a cell.
  const hollow = (all.size - all.shells.size) / ((4 / 3) * Math.PI);
  expect(Math.cbrt(hollow)).toBeGreaterThan(inner);
  expect(Math.cbrt(hollow)).toBeLessThan(inner + 0.1);
});

test('after a resumption, the snapshots are those of an unbroken run', async () => {
  const problem = (until) => ({
    time: { until, step: 0.0625 },
    output: { fields: vtkhdf({ every: 0.25 }), checkpoint: checkpoint() },
  });
  const directory = await evolve(problem(0.33));
  await evolve(problem(0.5), { directory, resume: (await newestCheckpoint(directory)).state });
  const { files } = JSON.parse(
    readFileSync(join(directory, 'fields/fields.vtkhdf.series'), 'utf8'),
  );
  expect(files.map(({ time }) => time)).toEqual([0, 0.25, 0.5]);
  expect(readdirSync(join(directory, 'fields')).sort().slice(1)).toEqual(
    files.map(({ name }) => name),
  );
});

test('Carpet’s text files have their names and columns', async () => {
  const directory = await evolve({
    time: twoSteps,
    analysis: {
      peak: reduce({ of: 'u', operation: 'max', every: 0 }),
      hole: measuring('punctures', (n) => ({ hole_1: [n, 2, 3], hole_2: [4, 5, 6], gap: 7 * n })),
    },
    output: { carpet: carpet() },
  });
  const linesOf = (name) =>
    readFileSync(join(directory, 'carpet', name), 'utf8')
      .trim()
      .split('\n');
  const lastRow = (name) => linesOf(name).at(-1).split(' ').map(Number);
  expect(lastRow('u.maximum.asc')).toEqual([2, 0.125, expect.any(Number)]);
  expect([0, 8, 12].map((column) => lastRow('gap..asc')[column])).toEqual([2, 0.125, 14]);
  const tracks = 'puncturetracker-pt_loc..asc';
  expect(linesOf(tracks)[1]).toMatch(/13:pt_loc_t\[0\] .* 23:pt_loc_x\[0\] .* 52:pt_loc_z\[9\]$/);
  expect([13, 23, 24, 33, 44, 45].map((column) => lastRow(tracks)[column - 1])).toEqual([
    0.125, 2, 4, 2, 6, 0,
  ]);
});

test.skipIf(lacksH5py)('Carpet’s grid functions place each value by origin and delta', async () => {
  const output = { carpet: carpet({ of: ['u'] }) };
  const grid = axisymmetric({ radius: 2, height: 3, points: 16, refinement });
  const directory = await evolve({ grid, output });
  const [sets] = read('hdf5_contents', join(directory, 'carpet', FIRST, 'u.xz.h5'));
  expect(sets).toHaveProperty(['Parameters and Global Attributes/All Parameters']);
  for (const level of [0, 1, 2]) {
    const { data, origin, delta, time } = sets[`LAPSE::u it=0 tl=0 rl=${level} c=0`];
    const exact = (i, k) =>
      Math.exp(-9 * ((origin[0] + i * delta[0]) ** 2 + (origin[1] + k * delta[1]) ** 2));
    const errors = data.flatMap((row, k) => row.map((u, i) => Math.abs(u - exact(i, k))));
    expect([time, delta[0]]).toEqual([0, 0.125 / 2 ** level]);
    expect(Math.max(...errors)).toBeLessThan(1e-13);
  }
});

test('outputs refuse what they cannot write before the run begins', async () => {
  const grid = cartesian({ upper: 2, points: 8, stretch: 1 });
  await expect(evolve({ grid, output: { c: carpet({ of: ['u'] }) } })).rejects.toThrow(
    'evenly spaced',
  );
  await expect(evolve({ output: { f: vtkhdf({ of: ['u', 'uu'] }) } })).rejects.toMatchObject({
    paths: [['output', 'f', 'of', 1]],
  });
});
