import { component, equations } from '@lapse/core';
import { adm, bssn, z4c } from '@lapse/formulations';
import { harmonicLapse, harmonicShift, onePlusLog } from '@lapse/gauges';
import { covariantResiduals, einsteinResiduals } from '@lapse/testing';
import { expect, test } from 'vitest';

const worst = (residuals) => Math.max(...Object.values(residuals));
const made = (kind, content) =>
  component({ kind, name: 'trial', description: '', create: () => ({ equations: content }) })();

test.each(Object.entries({ adm, bssn, z4c }))(
  "%s is Einstein's equation, with any source",
  (_, formulation) => {
    expect(worst(einsteinResiduals({ formulation: formulation() }))).toBeLessThan(1e-13);
  },
);

test('a wrong coupling to matter is found, in its own equation', () => {
  const wrong = equations`
    fields gamma_(ij), K_(ij)
    metric gamma
    dt(gamma_ij) = Lie(beta, gamma_ij) - 2 alpha K_ij
    dt(K_ij) = Lie(beta, K_ij) - D_i(d_j(alpha)) + alpha (ricci(gamma)_ij + K K_ij - 2 K_ik K^k_j)
      + 4 pi alpha ((S^k_k + rho) gamma_ij - 2 S_ij)
  `;
  const residuals = einsteinResiduals({ formulation: made('formulation', wrong) });
  expect(residuals.gamma_xx).toBeLessThan(1e-13);
  expect(residuals.K_xx).toBeGreaterThan(1e-2);
});

test('the harmonic gauge makes the coordinates harmonic, and 1+log does not', () => {
  const laws = equations`
    constraint time = g^ab D_a(d_b(t))
    constraint space = g^ab D_a(d_b(x + 2 y + 3 z))
  `;
  const [harmonic, other] = [harmonicLapse(), onePlusLog()].map((lapse) =>
    covariantResiduals({ gauge: { lapse, shift: harmonicShift() } }, { laws }),
  );
  expect(worst(harmonic)).toBeLessThan(1e-13);
  expect(other.space).toBeLessThan(1e-13);
  expect(other.time).toBeGreaterThan(1e-2);
});

test('a source-free Maxwell field conserves its stress-energy only where Gauss’s laws hold', () => {
  const maxwell = equations`
    fields E^i, B^i
    metric gamma
    dt(E^i) = Lie(beta, E^i) + alpha K E^i + epsilon^ijk D_j(alpha B_k)
    dt(B^i) = Lie(beta, B^i) + alpha K B^i - epsilon^ijk D_j(alpha E_k)
    export rho = (E_i E^i + B_i B^i) / (8 pi)
    export S_i = epsilon_ijk E^j B^k / (4 pi)
    export S_ij = ((E_k E^k + B_k B^k) / 2 gamma_ij - E_i E_j - B_i B_j) / (4 pi)
  `;
  const state = equations`
    fields A_i, C_i
    metric gamma
    export B^i = epsilon^ijk d_j(A_k)
    export E^i = epsilon^ijk d_j(C_k)
  `;
  const matter = [made('matter', maxwell)];
  expect(covariantResiduals({ matter }, { state }).conservation).toBeLessThan(1e-14);
  expect(covariantResiduals({ matter }).conservation).toBeGreaterThan(1e-4);
});
