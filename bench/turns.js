// Measures cases in turns, since the speed of a shared machine drifts, and prints their ratios.
import { execFileSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';

const LAPSE = fileURLToPath(new URL('../packages/cli/bin/lapse.js', import.meta.url));

export const outputOf = (program, args, env) =>
  execFileSync(program, args, {
    encoding: 'utf8',
    env: { ...process.env, ...env },
    stdio: ['ignore', 'pipe', 'ignore'],
  });

/** The `performance` part of the summary of `lapse bench`. */
export const bench = (flags) =>
  JSON.parse(outputOf(process.execPath, [LAPSE, 'bench', '--json', ...flags])).performance;

const sorted = (numbers) => numbers.toSorted((a, b) => a - b);
const median = (numbers) => sorted(numbers)[Math.floor(numbers.length / 2)];

/** Each case has a `name`, gives updates per second from `measure`, and names those it is set `against`. */
export function compareInTurns(cases, count) {
  const rounds = Array.from({ length: count }, () =>
    Object.fromEntries(cases.map(({ name, measure }) => [name, measure()])),
  );
  const rows = cases.flatMap(({ name, against = [name] }) =>
    against.map((other) => {
      const ratios = sorted(rounds.map((round) => round[name] / round[other]));
      return {
        name,
        'thousand updates/s': Math.round(median(rounds.map((round) => round[name])) / 1000),
        against: other,
        ratio: median(ratios).toFixed(2),
        range: `${ratios[0].toFixed(2)} to ${ratios.at(-1).toFixed(2)}`,
      };
    }),
  );
  console.table(rows);
}
