/** The hook that solves elliptic equations on a shell, at the start and after every stage. */
import { InputError, type Stage, type StageHook, type StageSolves, type System } from '@lapse/core';
import { ZERO } from '@lapse/tensor';
import type { FaceRule } from './mean-operator.js';
import { Solver, type Unknown } from './solver.js';
import type { Store } from './store.js';

const OPERATORS = ['solve', 'inner', 'outer'];

export function solversFor(store: Store, system: System, solves: StageSolves): Solver[] {
  const scope = system.scope(solves.equations);
  scope.check(OPERATORS);
  const [interior, ...conditions] = OPERATORS.map((each) =>
    scope.equationsFor(each, system.fields),
  );
  const unknownsOf = (wanted: string, held = false): Unknown[] => {
    const found = system.fields.find(({ name }) => name === wanted);
    if (!found)
      throw new InputError(`"${wanted}" is to be solved for, but is no field of the system`);
    return found.components.flatMap(({ name }) => {
      const [component, equation] = [store.components.indexOf(name), interior.get(name)];
      if (!equation) throw new InputError(`the elliptic equations lack solve(${name}) = …`);
      const faces = conditions.map((given, side): FaceRule => {
        // The centre of a ball is no node, so nothing reads its value.
        if (side === 0 && (held || store.shell.ray.isBall)) return 'held';
        const condition = given.get(name);
        return condition ? store.carry(condition) : 'free';
      });
      return component < 0 ? [] : { component, interior: store.carry(equation), faces };
    });
  };
  return solves.steps.map(
    ({ unknowns, held }) =>
      new Solver(
        store,
        unknowns.flatMap((each) => unknownsOf(each, held)),
        unknowns.join(' and '),
        solves.tolerance,
      ),
  );
}

export function solvingHook(
  store: Store,
  system: System,
  solvers: readonly Solver[],
  isWanted: (solver: number, stage: Stage) => boolean,
): StageHook {
  // A field with no rate starts from its latest value, and not from the start of the step.
  const resting = solvers
    .flatMap(({ unknowns }) => unknowns.map(({ component }) => component))
    .filter((component) => system.rates.get(store.components[component]) === ZERO);
  let latest: Float64Array[] | undefined;
  return {
    bytes: solvers.reduce((total, { bytes }) => total + bytes, 0),
    start: (time) => solvers.forEach((solver) => solver.solve(time)),
    beforeStage() {
      latest ??= resting.map(() => new Float64Array(store.shell.length));
      latest.forEach((values, n) => values.set(store.array(resting[n])));
    },
    afterStage(stage, time) {
      latest?.forEach((values, n) => {
        store.array(resting[n]).set(values);
        store.changed(resting[n]);
      });
      solvers.forEach((solver, n) => isWanted(n, stage) && solver.solve(time));
    },
    save: () => Object.fromEntries(solvers.map((solver, n) => [`jacobian${n}`, solver.save()])),
    restore: (saved) => solvers.forEach((solver, n) => solver.restore(saved[`jacobian${n}`])),
  };
}
