/**
 * Densities on a sphere of constant t and x that lies in scri, Θ = 0, where h is the generator. If
 * the sphere's metric is V² times the unit one, the Bondi mass is the mean of V × mass, and the news is
 * the trace-free Schouten tensor of V⁻² g (Geroch 1977). In axisymmetry that does not depend on V.
 */
import { equations, type Equations } from '@lapse/core';
import { geometry, LETTERS } from './geometry.js';

export const cutDensities = (): Equations => equations({}, LETTERS)`
  ${geometry()}
  tangent_P^a = inverse(frame)_P^a
  q_PQ = tangent_P^a tangent_Qa
  area = sqrt(det(q))

  # The other null normal l, with l·h = −1.
  tick_a = frame_a^t
  pace = h^a tick_a
  l_a = -tick_a / pace + tick_b tick^b h_a / (2 pace**2)
  along_P^c_b = tangent_P^a G_a^c_b
  bent_PQ = -tangent_Q^b (eth_P(tick_b) - along_P^c_b tick_c) / pace

  push_a = delta_a^i f_i
  curved_PQ = tangent_Q^b (tangent_P^a (schouten_ab + push_a push_b)
    + eth_P(push_b) - along_P^c_b push_c) + (bend + push_a h^a) bent_PQ

  # A trace-free tensor has a part along the meridian and the circle, and one across them.
  circle^P = delta^P_φ / sqrt(q_φφ)
  meridian^P = inverse(q)^θP / sqrt(inverse(q)^θθ)
  plus^PQ = (meridian^P meridian^Q - circle^P circle^Q) / 2
  cross^PQ = sym(meridian^P circle^Q)
  girth = sqrt(q_φφ) sqrt(1 - y**2)
  widening = meridian^P eth_P(girth)
  newsPlus = plus^PQ curved_PQ
    + (meridian^P eth_P(widening) / girth + (1 - widening**2) / girth**2) / 2
  newsCross = cross^PQ curved_PQ

  export mass = -area (rescaled_abcd l^a h^b l^c h^d / 2
    + (newsPlus plus^PQ + newsCross cross^PQ) bent_PQ)
  export flux = area (newsPlus**2 + newsCross**2) / pace
  export news = -area newsPlus
  export radiation = area rescaled_abcd h^a h^c tangent_P^b tangent_Q^d plus^PQ

  # V = size (cosh J + y sinh J), where J is the integral of the stretch along y.
  export size = sqrt(q_φφ)
  export stretch = (area / q_φφ - 1) / (1 - y**2)
`;
