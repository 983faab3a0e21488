/** What can be said of a component without running it. */
import { periodic } from '@lapse/boundaries';
import {
  alternativesOf,
  describeType,
  InputError,
  isInputError,
  jsonSchemaOf,
  Setup,
  type Choice,
  type Component,
  type JsonSchema,
  type PenaltyCondition,
  type Problem,
  type z,
} from '@lapse/core';
import { z4c } from '@lapse/formulations';
import { gammaDriver, onePlusLog } from '@lapse/gauges';
import { cartesian } from '@lapse/grids';
import { showEquations, type Equations } from '@lapse/tensor';

/** Nothing is compiled or run in it. */
export const setupOf = (problem: Problem): Setup =>
  new Setup(problem, {
    engine: () => {
      throw new InputError('this can only be shown in a run');
    },
  });

/** A component among the usual others, so that it has equations and a kernel to show. */
export function problemAround(choice: Choice): Problem {
  const as = <Wanted extends Choice>(usual: Wanted): Wanted =>
    choice.component.kind === usual.component.kind ? (choice as Wanted) : usual;
  return {
    grid: cartesian({ upper: 1, points: 16 }),
    formulation: as(z4c()),
    gauge: { lapse: as(onePlusLog()), shift: as(gammaDriver()) },
    matter: choice.component.kind === 'matter' ? [choice as Choice<'matter'>] : [],
    boundary: as(periodic()),
  };
}

/** The equations of a choice as they are written, if it has any. */
export function equationsOf(choice: Choice, problem = problemAround(choice)): string | undefined {
  const made = setupOf(problem).create(choice, [choice.component.kind]);
  const { equations: given, initial } = made as {
    equations?: Equations | PenaltyCondition['equations'];
    initial?: Equations;
  };
  // A penalty is shown as it acts on the upper face.
  const equations = typeof given === 'function' ? given(1) : given;
  const start = initial && `# At the start\n${showEquations(initial)}`;
  return (equations && [showEquations(equations), start].filter(Boolean).join('\n\n')) || undefined;
}

/** Some components cannot be made from their defaults alone, and then have none. */
export function defaultEquations(described: Component): string | undefined {
  if (!described.options.safeParse({}).success) return undefined;
  try {
    return equationsOf(described());
  } catch (error) {
    const isFaulty = isInputError(error) && error.message.startsWith('plugin "');
    if (isInputError(error) && !isFaulty) return undefined;
    throw error;
  }
}

export interface OptionFacts {
  /** `holes[].mass` is the key `mass` of each table in the list `holes`. */
  readonly key: string;
  readonly type: string;
  /** As TOML or JSON text. */
  readonly default?: string;
  readonly required: boolean;
  readonly description: string;
}

function factsOf(schema: JsonSchema, prefix: string): OptionFacts[] {
  return alternativesOf(schema).flatMap(({ properties = {}, required = [], items }) => [
    ...(typeof items === 'object' ? factsOf(items, `${prefix}[]`) : []),
    ...Object.entries(properties).flatMap(([name, option]) => {
      const key = prefix ? `${prefix}.${name}` : name;
      const own = {
        key,
        type: describeType(option),
        default: JSON.stringify(option.default),
        required: required.includes(name),
        description: option.description ?? '',
      };
      return [own, ...factsOf(option, key)];
    }),
  ]);
}

export const optionsOf = (schema: z.ZodType): OptionFacts[] => factsOf(jsonSchemaOf(schema), '');
