import type { System } from '@lapse/core';
import { call, divide, leavesOf, negate, withRespectTo, ZERO, type Expr } from '@lapse/tensor';

/** α √f for a slicing ∂t α = −α² f K + …: the speed of its waves in proper length per time. */
export function slicingSpeed(system: System): Expr {
  const trace = system.scalar('Khat');
  const curvature = leavesOf([trace], 'field').find(
    (leaf) => !leavesOf(system.quantity('gamma_ij').components, 'field').includes(leaf),
  );
  const rate = system.rates.get('alpha');
  if (!rate || !curvature) return ZERO;
  const slope = withRespectTo(curvature);
  return call('sqrt', call('max', 0, negate(divide(slope(rate), slope(trace)))));
}
