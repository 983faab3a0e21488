/** Puts a plugin's name to whatever its code throws. */
import {
  component,
  InputError,
  isInputError,
  isRunError,
  isTable,
  RunError,
  type Component,
  type Plugin,
} from '@lapse/core';

/** What was thrown, with the place if that is in the source of a program. */
export function describeThrown(thrown: unknown): string {
  if (!(thrown instanceof Error)) return String(thrown);
  if (thrown.name === 'EquationError' || thrown.name === 'InputError') return thrown.message;
  const frames = thrown.stack?.split('\n').filter((line) => /^\s+at .*:\d+:\d+\)?$/.test(line));
  const place = frames?.find((line) => !/[ (]node:/.test(line));
  const isTelling = place && !(thrown instanceof SyntaxError);
  return `${thrown.message}${isTelling ? `\n  ${place.trim()}` : ''}`;
}

/** The methods that return further parts with methods of their own. */
const FACTORIES = new Set(['attach', 'solve', 'hook']);

/** Makes the methods of a part pass what they throw to `fail`. */
function guardMethods<Part>(part: Part, fail: (thrown: unknown) => never): Part {
  if (typeof part !== 'object' || part === null) return part;
  const guard =
    (key: string | symbol, method: (...args: unknown[]) => unknown) =>
    (...args: unknown[]): unknown => {
      const inner = (value: unknown): unknown =>
        FACTORIES.has(String(key)) ? guardMethods(value, fail) : value;
      try {
        const result = method.apply(part, args);
        return result instanceof Promise ? result.then(inner, fail) : inner(result);
      } catch (thrown) {
        return fail(thrown);
      }
    };
  // A frozen object cannot have its methods replaced, even through a proxy.
  return new Proxy(isTable(part) && Object.isFrozen(part) ? { ...part } : part, {
    get(_, key) {
      const value: unknown = Reflect.get(part, key);
      return typeof value === 'function' ? guard(key, value as () => unknown) : value;
    },
  });
}

/** What each kind must have, for authors who get no help from a type checker. */
const NEEDS: Readonly<Record<string, string>> = {
  task: 'run',
  grid: 'discretise',
  formulation: 'equations',
  lapse: 'equations',
  shift: 'equations',
  matter: 'equations',
  initial_data: 'equations',
  boundary: 'type',
  analysis: 'attach',
  output: 'attach',
};

function guardComponent(original: Component, plugin: string): Component {
  const { kind, name, description, options } = original;
  const failure =
    (Fault: typeof InputError | typeof RunError) =>
    (thrown: unknown): never => {
      if (isInputError(thrown) || isRunError(thrown)) throw thrown;
      const isBadEquation = thrown instanceof Error && thrown.name === 'EquationError';
      const message = `plugin "${plugin}", in its ${kind} "${name}": ${describeThrown(thrown)}`;
      throw isBadEquation ? new InputError(message) : new Fault(message);
    };
  return component({
    kind,
    name,
    description,
    options,
    companions(given) {
      try {
        return original.companions?.(given as never) ?? [];
      } catch (thrown) {
        return failure(InputError)(thrown);
      }
    },
    create(given, context) {
      try {
        const part = original.create(given as never, context);
        if (kind in NEEDS && !(NEEDS[kind] in Object(part))) {
          throw `create must return an object with "${NEEDS[kind]}"`;
        }
        return guardMethods(part, failure(RunError));
      } catch (thrown) {
        return failure(InputError)(thrown);
      }
    },
  });
}

export const guardPlugin = (plugin: Plugin): Plugin => ({
  ...plugin,
  components: plugin.components.map((each) => guardComponent(each, plugin.name)),
});
