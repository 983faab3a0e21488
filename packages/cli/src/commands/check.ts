import { characteristics, type Characteristics } from '@lapse/characteristics';
import { InputError, type Setup } from '@lapse/core';
import { Command, InvalidArgumentError, Option } from 'commander';
import { withRunFile } from '../execute.js';
import { RunFile } from '../run-file/run-file.js';
import type { Settings } from '../run-file/settings.js';
import { SUMMARY_VERSION, toJson } from '../summary.js';
import { formatTable, formatValue } from '../terminal/format.js';
import { jsonFlag, setFlag } from './flags.js';

interface CheckFlags {
  readonly set?: Settings;
  readonly at?: readonly number[];
  readonly direction?: readonly number[];
  readonly flat?: boolean;
  readonly json?: boolean;
}

const VERDICTS = {
  strong: 'The system is strongly hyperbolic: real speeds, and a full set of eigenvectors.',
  weak: 'The system is only weakly hyperbolic: its symbol is defective, so noise grows faster on finer grids.',
  none: 'The system is not hyperbolic: some speeds are complex, so its Cauchy problem is ill posed.',
};

function triple(text: string): number[] {
  const parts = text.split(',').map((part) => (part.trim() ? Number(part) : NaN));
  if (parts.length === 3 && parts.every(Number.isFinite)) return parts;
  throw new InvalidArgumentError('Expected three numbers, as in 1,0,0.');
}

/** Somewhere on the grid, away from the centre and from round numbers, where speeds tend to meet. */
function defaultPlace({ domain }: Setup): readonly number[] {
  const distances = Array.from({ length: 80 }, (_, n) => 1.3 * 1.2 ** ((-1) ** n * (n >> 1)));
  const inside = distances.find((x) => domain.contains([x, 0, 0]));
  if (inside === undefined) throw new InputError('give a place on the grid with --at');
  return [inside, 0, 0];
}

function report({ hyperbolicity, direction, speeds }: Characteristics, state: string): string {
  const rows = speeds.map(({ speed, multiplicity, eigenvectors }) =>
    [speed, multiplicity, eigenvectors].map(formatValue),
  );
  return [
    `Characteristic speeds ${state}, along (${direction.map(formatValue).join(', ')})`,
    formatTable([['speed', 'multiplicity', 'eigenvectors'], ...rows]),
    VERDICTS[hyperbolicity],
  ].join('\n');
}

async function checkAction(nameOrPath: string, flags: CheckFlags): Promise<void> {
  if (flags.direction?.every((part) => part === 0))
    throw new InputError('--direction must not be zero');
  const file = await RunFile.load(nameOrPath, flags.set);
  await withRunFile(file, { threads: 1 }, async (setup) => {
    const { system, problem } = setup;
    const at = flags.flat ? undefined : (flags.at ?? defaultPlace(setup));
    const found = await characteristics(system, {
      ...(at && { at, data: setup.initialData, time: problem.time?.start }),
      directions: flags.direction && [flags.direction],
    });
    if (flags.json) {
      const results = {
        strongly_hyperbolic: found.hyperbolicity === 'strong',
        hyperbolicity: found.hyperbolicity,
        direction: found.direction,
        speeds: found.speeds.map(({ speed }) => speed),
        multiplicities: found.speeds.map(({ multiplicity }) => multiplicity),
        eigenvectors: found.speeds.map(({ eigenvectors }) => eigenvectors),
      };
      process.stdout.write(
        toJson({ format_version: SUMMARY_VERSION, status: 'completed', results }),
      );
      return;
    }
    const state = at
      ? `in the initial data at (${at.map(formatValue).join(', ')})`
      : 'in flat space';
    console.log(system.members.map(({ kind, name }) => `${name} ${kind}`).join(', '));
    console.log(report(found, state));
  });
}

export const checkCommand = (): Command =>
  new Command('check')
    .description('find the characteristic speeds of a system, and whether it is well posed')
    .argument('<name|file>', 'the name of an example, or the path of a run file')
    .addOption(setFlag())
    .option('--at <x,y,z>', 'where to take the initial data (default: on the x axis)', triple)
    .addOption(new Option('--flat', 'use flat space in place of the initial data').conflicts('at'))
    .option('--direction <x,y,z>', 'only this direction (default: the worst of five)', triple)
    .addOption(jsonFlag())
    .action(checkAction);
