// What the studies of boundaries and first-order systems share.
import { withSetup } from '@lapse/cli';
import { Evolution } from '@lapse/core';

/**
 * Evolves a problem, and reads quantities at the start and after each of `count` equal intervals.
 * Each frame has `time`, the grid's `x`, and `values`, one array for each quantity. A run that
 * breaks down gives the frames so far, and the time of its `failure`.
 */
export function history(problem, quantities, count, backend = 'wasm') {
  return withSetup(problem, { threads: 1, backend, notify: () => {} }, async (setup) => {
    const evolution = new Evolution(setup);
    const sample = setup.domain.sampler(quantities.map((term) => setup.system.scalar(term)));
    const frames = [];
    const read = () => {
      const [{ coordinates, values }] = sample(evolution.time);
      const copies = values.map((each) => Float64Array.from(each));
      frames.push({ time: evolution.time, x: coordinates[0], values: copies });
    };
    await evolution.open();
    read();
    try {
      while (!evolution.isOver) {
        evolution.advance();
        if (evolution.isDue(evolution.until / count)) read();
      }
    } catch (error) {
      if (error.name !== 'NonFiniteError') throw error;
      return { frames, failure: evolution.time };
    }
    return { frames };
  });
}

export const largest = (values) => values.reduce((most, each) => Math.max(most, Math.abs(each)), 0);

export const digits = (values) =>
  [values]
    .flat()
    .map((each) => each.toPrecision(3))
    .join(' ');

/** For each frame, the order of one quantity in three runs, each with thrice the points. */
export const selfConvergence = (runs, quantity = 0) =>
  runs[0].frames.map((_, at) => {
    const [coarse, middle, fine] = runs.map(({ frames }, level) => {
      const stride = 3 ** level;
      return frames[at]?.values[quantity].filter((_, n) => n % stride === (stride - 1) / 2);
    });
    if (!middle || !fine) return NaN;
    const distance = (a, b) => Math.hypot(...a.map((value, n) => value - b[n]));
    return Math.log(distance(coarse, middle) / distance(middle, fine)) / Math.log(3);
  });

/** Runs the studies that the command line names, or all. */
export async function runStudies(studies) {
  const names = process.argv.length > 2 ? process.argv.slice(2) : Object.keys(studies);
  const unknown = names.find((name) => !Object.hasOwn(studies, name));
  if (unknown) throw new Error(`no study "${unknown}"; choose from ${Object.keys(studies)}`);
  for (const name of names) await studies[name]();
}
