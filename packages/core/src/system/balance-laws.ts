/** Balance laws ∂t u + ∂ₖ Fᵏ = S. Equations state the flux through a surface with any normal. */
import {
  constant,
  environmentOf,
  field,
  leavesOf,
  LOWER,
  partial,
  rewriter,
  show,
  subtract,
  sum,
  symbol,
  ZERO,
  type Environment,
  type Expr,
  type Rewrite,
  type Scope,
} from '@lapse/tensor';
import { InputError } from '../errors.js';
import type { Reconstruction } from '../reconstruction.js';

/** For one evolved component. */
export interface BalanceLaw {
  /** Along x, y and z. */
  readonly flux: readonly Expr[];
  /** The size of the fastest characteristic speed along x, y and z. */
  readonly speed: readonly Expr[];
  readonly source: Expr;
  /** Without one, the flux is differentiated like any other term. */
  readonly reconstruction?: Reconstruction;
}

const NORMAL = ['x', 'y', 'z'].map((axis) => symbol(`normal ${axis}`));

export const surfaceNormal: Environment = environmentOf({
  normal: { slots: [LOWER], components: NORMAL },
});

const ALONG_AXES = NORMAL.map((unit) =>
  rewriter((node) => (NORMAL.includes(node) ? constant(Number(node === unit)) : undefined)),
);

const alongAxes = (expr: Expr): Expr[] => ALONG_AXES.map((along) => along(expr));

export function balanceLawsOf(
  scope: Scope,
  reconstruction?: Reconstruction,
): [component: string, law: BalanceLaw][] {
  const [fluxes, sources, rates] = ['flux', 'source', 'dt'].map((name) => scope.equationsFor(name));
  const lone = [...sources.keys()].find((name) => !fluxes.has(name));
  if (lone)
    throw new InputError(`source(${lone}) needs flux(${lone}); otherwise write dt(${lone})`);
  const twice = [...fluxes.keys()].find((name) => rates.has(name));
  if (twice)
    throw new InputError(`with flux(${twice}), give source(${twice}) and not dt(${twice})`);
  const [fastest] = scope.lookup('fastest', 0)?.components ?? [];
  if (fluxes.size > 0 && !fastest)
    throw new InputError('equations with a flux must define "fastest", a bound on their speeds');
  return [...fluxes].map(([name, flux]) => [
    name,
    {
      flux: alongAxes(flux),
      speed: alongAxes(fastest),
      source: sources.get(name) ?? ZERO,
      reconstruction,
    },
  ]);
}

export const rateOfLaw = ({ flux, source }: BalanceLaw): Expr =>
  subtract(source, sum(flux.map((part, axis) => partial(part, axis))));

/** The law without time derivatives. Its flux must then be a function of the state at one point. */
export function explicitLaw(name: string, law: BalanceLaw, eliminateTime: Rewrite): BalanceLaw {
  const [flux, speed] = [law.flux, law.speed].map((parts) => parts.map(eliminateTime));
  const gradient = leavesOf([...flux, ...speed], 'field').find((leaf) => leaf !== field(leaf.name));
  if (gradient)
    throw new InputError(`flux(${name}) and its speed cannot use the derivative ${show(gradient)}`);
  return { ...law, flux, speed, source: eliminateTime(law.source) };
}
