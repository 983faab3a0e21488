/**
 * The Teukolsky (1973) equation for Φ = r Δ^s ψ, in the coordinates of Csukás, Rácz and Tóth (2019):
 * r = 2x / (1 − x²), y = cos θ, z is the ingoing azimuth, and the slices run from the horizon to scri.
 */
import { component, equations, InputError, z, type Equations } from '@lapse/core';

const options = z.object({
  s: z.int().min(-2).max(2).describe('the spin weight'),
  a: z.number().default(0).describe('the angular momentum of the hole, over its mass'),
  mass: z.number().positive().default(1).describe('of the hole'),
});

/**
 * The equation as ∂(G ∂u) + 2s V·∂u + (ð̄ð + U) u = 0 in t, ρ = 1/r and z, whose coefficients are
 * regular everywhere. With `turn` = −1 it is the conjugate of the equation for −s.
 */
const waveEquation = (spin: number, a: number, M: number, turn: 1 | -1): Equations => equations({
  spin,
  a,
  M,
  turn,
})`
  s = turn spin
  i = turn I
  invr = (1 - x**2) / (2 x)
  dxdinvr = -2 x**2 / (1 + x**2)
  lapse2 = 1 - 2 M invr + a**2 invr**2

  # Advanced time is t + ∫ h dr.
  k = -(8 M x + 4 x**2 / (1 + x)**2) / (1 + x**2)
  h = 2 + 4 M invr + k invr**2
  g = lapse2 k - 8 M**2 + 4 M a**2 invr

  Gtt = h g + a**2 (1 - y**2)
  Gtr = dxdinvr (1 + invr**2 (a**2 + g))
  Grr = dxdinvr**2 lapse2 invr**2
  Gtz = a (1 - h)
  Grz = -dxdinvr a invr**2
  Vt = 4 M + k invr - M h - i a y
  Vr = dxdinvr invr (1 - M invr)
  U = 2 a**2 invr**2 - 2 (1 + s) M invr

  flux = Gtr udot + Grr d_x(u) + Grz d_z(u)
  angular = d_y((1 - y**2) d_y(u)) + s u
    + (d_zz(u) + 2 i s y d_z(u) - s**2 y**2 u) / (1 - y**2)
  acceleration = -(dxdinvr d_x(flux / dxdinvr) + Gtr d_x(udot) + 2 Gtz d_z(udot) + Grz d_xz(u)
    + 2 s (Vt udot + Vr d_x(u)) + U u + angular) / Gtt
`;

export const teukolsky = component({
  kind: 'formulation',
  name: 'teukolsky',
  description: 'Fields of spin weight s around a Kerr black hole, from the horizon to scri',
  options,
  create({ s, a, mass }) {
    if (Math.abs(a) >= mass)
      throw new InputError(`a black hole needs |a| < M, not a = ${a} with M = ${mass}`, [['a']]);
    const horizon = mass + Math.sqrt(mass ** 2 - a ** 2);
    return {
      equations: equations({ horizon })`
        complex fields Phi, Pi
        u = Phi
        udot = Pi
        dt(Phi) = Pi
        dt(Pi) = acceleration
        export spinWeight = s
        export innerEdge = (sqrt(1 + horizon**2) - 1) / horizon
        export outerEdge = 1
        ${waveEquation(s, a, mass, 1)}
      `,
    };
  },
});

export const teukolskyPartner = component({
  kind: 'matter',
  name: 'teukolsky-partner',
  description:
    'A second field, of spin weight −s, and the conserved currents of the pair (Tóth 2018)',
  create(_, { setup }) {
    const { formulation } = setup.problem;
    if (formulation?.component !== teukolsky)
      throw new InputError('this field goes with the teukolsky formulation');
    const { s, a, mass } = formulation.options as z.output<typeof options>;
    return {
      equations: equations`
        # The conjugate of the field with −s and −m, which has the harmonics of Phi.
        complex fields Chi, Xi
        u = Chi
        udot = Xi
        dt(Chi) = Xi
        dt(Xi) = acceleration

        # The two equations are adjoint, so their Wronskian is conserved. Taken with dt(Phi) it
        # is the energy, and with d_z(Phi) the angular momentum. Both are densities in dx dy.
        w = conj(u)
        inTime = (Gtt conj(udot) + Gtr d_x(w) + Gtz d_z(w) + 2 s conj(Vt) w) / dxdinvr
        inSpace = (conj(flux) + 2 s Vr w) / dxdinvr
        export energyDensity = w (Gtt dt(Pi) + Gtr d_x(Pi) + Gtz d_z(Pi)) / dxdinvr - Pi inTime
        export energyFlux = w (Gtr dt(Pi) + Grr d_x(Pi) + Grz d_z(Pi)) / dxdinvr - Pi inSpace
        export spinDensity = w d_z(Gtt Pi + Gtr d_x(Phi) + Gtz d_z(Phi)) / dxdinvr - d_z(Phi) inTime
        export spinFlux = w d_z(Gtr Pi + Grr d_x(Phi) + Grz d_z(Phi)) / dxdinvr - d_z(Phi) inSpace
        ${waveEquation(s, a, mass, -1)}
      `,
    };
  },
});
