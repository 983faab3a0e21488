/**
 * Reduction to first order. Equations are written in their covariant, second-order form, and say
 * in further definitions what is to become of a field `u`:
 *
 * - `uGradient_k…` takes the place of its derivatives;
 * - `uFlux^k…` gives its principal part, and the rest of its equation becomes the source;
 * - `uRelaxation…` is added to that source as it stands.
 */
import { slicingSpeed } from '@lapse/characteristics';
import type { BalanceLaw, Recast, Reconstruction, System } from '@lapse/core';
import {
  add,
  call,
  componentOf,
  field,
  linear,
  multiply,
  partial,
  partialOfOrders,
  rewriter,
  subtract,
  sum,
  ZERO,
  type DerivativeOrders,
  type Expr,
  type Field,
  type Rewrite,
  type Scope,
} from '@lapse/tensor';

const AXES = [0, 1, 2];

/** For each component, its entries along x, y and z in the definition with this ending. */
function alongAxes(fields: readonly Field[], scope: Scope, ending: string): Map<string, Expr[]> {
  return new Map(
    fields.flatMap(({ name, slots, components }) => {
      const value = scope.lookup(name + ending, slots.length + 1);
      if (!value) return [];
      return components.map(
        ({ name, index }) =>
          [name, AXES.map((axis) => componentOf(value, axis, ...index))] as const,
      );
    }),
  );
}

/** Replaces derivatives by gradients. A mixed derivative is the mean over its orderings. */
export function replacingDerivatives(gradients: ReadonlyMap<string, readonly Expr[]>): Rewrite {
  return rewriter((node, rewrite) => {
    const gradient = node.op === 'field' && gradients.get(node.name);
    if (!gradient || node === field(node.name)) return undefined;
    const total = node.derivative.reduce((a, b) => a + b);
    return linear(
      AXES.filter((axis) => node.derivative[axis] > 0).map((axis) => {
        const rest = node.derivative.with(axis, node.derivative[axis] - 1);
        const term = partialOfOrders(gradient[axis], rest as unknown as DerivativeOrders);
        return [node.derivative[axis] / total, rewrite(term)];
      }),
    );
  });
}

/** For the gradients that `scope` defines. */
export const toGradients = (system: System, scope: Scope): Rewrite =>
  replacingDerivatives(alongAxes(system.fields, scope, 'Gradient'));

/** Light or the slicing, whichever is faster, on top of the shift. */
function fastestSpeeds(system: System): Expr[] {
  const speed = call('max', system.scalar('alpha'), slicingSpeed(system));
  return [...'xyz'].map((k) =>
    add(system.scalar(`abs(beta^${k})`), multiply(speed, system.scalar(`sqrt(gamma^${k}${k})`))),
  );
}

/** Far too small to matter, and large enough that the sixth power of its reciprocal is finite. */
const LEAST_LAPSE = 1e-50;

/** A lapse that collapses exponentially underflows, and terms such as (∂t α) / α then give 0/0. */
function withLapseFloor({ rates, laws }: Recast): Recast {
  const alpha = field('alpha');
  const floored = call('less', call('abs', alpha), LEAST_LAPSE, LEAST_LAPSE, alpha);
  const floor = rewriter((node) => (node === alpha ? floored : undefined));
  return {
    rates: new Map([...rates].map(([name, rate]) => [name, name === 'alpha' ? rate : floor(rate)])),
    laws: new Map(
      [...laws].map(([name, law]) => [
        name,
        { ...law, flux: law.flux.map((part) => floor(part)), source: floor(law.source) },
      ]),
    ),
  };
}

export function asBalanceLaws(
  system: System,
  scope: Scope,
  reconstruction?: Reconstruction,
): Recast {
  const replace = toGradients(system, scope);
  const fluxes = alongAxes(scope.fields, scope, 'Flux');
  // The flux accounts for these terms, up to the ordering of second derivatives.
  const dropPrincipal = rewriter((node) =>
    node.op === 'field' && fluxes.has(node.name) && node !== field(node.name) ? ZERO : undefined,
  );
  const speed = fastestSpeeds(system);
  const rates = new Map([...system.rates].map(([name, rate]) => [name, replace(rate)]));
  const laws = new Map<string, BalanceLaw>();
  for (const { name: owner, slots, components } of scope.fields) {
    const relaxation = scope.lookup(`${owner}Relaxation`, slots.length);
    for (const { name, index } of components) {
      const flux = fluxes.get(name)?.map((part) => replace(system.eliminateTime(part)));
      if (!flux) continue;
      const divergence = replace(sum(flux.map((part, axis) => partial(part, axis))));
      const source = add(
        dropPrincipal(rates.get(name) as Expr),
        dropPrincipal(divergence),
        relaxation ? componentOf(relaxation, ...index) : ZERO,
      );
      laws.set(name, { flux, speed, source, reconstruction });
      rates.set(name, subtract(source, divergence));
    }
  }
  return withLapseFloor({ rates, laws });
}
