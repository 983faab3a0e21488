// The example `neutron-star-binary` under Z4c and under BSSN, side by side from one solve of the data.
// After `npm run build`: node bench/neutron-stars.js FOLDER [KEY=NUMBER...]
// An interrupt ends both runs, and compares them as far as they have come.
import { mkdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { runFile } from '@lapse/cli';

const [folder = 'runs/neutron-stars', ...pairs] = process.argv.slice(2);
const settings = Object.fromEntries(
  pairs.map((pair) => pair.split('=')).map(([key, value]) => [key, Number(value)]),
);
const formulations = ['z4c', 'bssn'];
const interrupt = new AbortController();
process.once('SIGINT', () => interrupt.abort());

await Promise.all(
  formulations.map(async (name) => {
    const directory = join(folder, name);
    mkdirSync(directory, { recursive: true });
    const { status, results } = await runFile(
      'neutron-star-binary',
      { ...settings, 'formulation.use': name, 'output.series.formats': ['text'] },
      { directory, threads: 1, signal: interrupt.signal },
    ).catch((error) => ({ status: error.message }));
    console.log(name, status, results);
  }),
);

/** Rows of a time and a value. */
const seriesOf = (formulation, name) =>
  readFileSync(join(folder, formulation, 'series', `${name}.tsv`), 'utf8')
    .split('\n')
    .filter((line) => line && !line.startsWith('#'))
    .map((line) => line.split('\t').map(Number));

const [z4c, bssn] = formulations.map((each) => seriesOf(each, 'hamiltonian_l2'));
console.table(
  z4c.slice(0, bssn.length).map(([time, violation], n) => {
    const other = bssn[n][1];
    return { time, z4c: violation, bssn: other, ratio: other / violation };
  }),
);
console.log(`${process.cpuUsage().user / 1e6} CPU seconds`);
