import { component, z, type Results } from '@lapse/core';
import { didYouMean } from '@lapse/tensor';
import { resultFormula } from './result-formula.js';

export const combination = component({
  kind: 'analysis',
  name: 'combination',
  description:
    'A formula in the final results of earlier analyses; the result takes the name of the section',
  options: z.object({ of: z.string().describe('such as 1 - final_mass / adm_mass') }),
  create({ of }, { setup, label }) {
    const { names, evaluate } = resultFormula(of, setup.params);
    const finish = (results: Results): Results => {
      const unknown = names.find((name) => !Object.hasOwn(results, name));
      if (unknown) {
        const hint = didYouMean(unknown, Object.keys(results));
        setup.events.emit(
          'notice',
          `${label} needs "${unknown}", which is no earlier result${hint}`,
        );
      }
      return { [label]: evaluate(results) };
    };
    return { attach: () => ({ finish }) };
  },
});
