import { component, formula, z, type Expr, type Results } from '@lapse/core';
import { didYouMean, symbol } from '@lapse/tensor';

/** What a formula could use as a name; functions are followed by a bracket. */
const NAME = /\b[A-Za-z_]\w*\b(?!\s*\()/g;

export const combination = component({
  kind: 'analysis',
  name: 'combination',
  description:
    'A formula in the final results of earlier analyses; the result takes the name of the section',
  options: z.object({ of: z.string().describe('such as 1 - final_mass / adm_mass') }),
  create({ of }, { setup, label }) {
    const names = [...new Set(of.match(NAME))].filter(
      (name) => name !== 'pi' && !Object.hasOwn(setup.params, name),
    );
    const valueWith = (valueOf: (name: string) => Expr | number): Expr =>
      formula(of, {
        ...setup.params,
        ...Object.fromEntries(names.map((name) => [name, valueOf(name)])),
      });
    // Faults in the formula itself are found before the run.
    valueWith(symbol);
    const finish = (results: Results): Results => {
      const unknown = names.find((name) => !Object.hasOwn(results, name));
      if (unknown) {
        const hint = didYouMean(unknown, Object.keys(results));
        setup.events.emit(
          'notice',
          `${label} needs "${unknown}", which is no earlier result${hint}`,
        );
      }
      if (names.some((name) => typeof results[name] !== 'number')) return { [label]: null };
      const value = valueWith((name) => results[name] as number);
      return {
        [label]: value.op === 'constant' && Number.isFinite(value.value) ? value.value : null,
      };
    };
    return { attach: () => ({ finish }) };
  },
});
