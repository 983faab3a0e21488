/** The exact solution for an ideal gas at rest on both sides (Martí and Müller 1994). */
export function riemannSolution(gamma, left, right) {
  const enthalpy = ({ density, pressure }) => 1 + ((gamma / (gamma - 1)) * pressure) / density;
  const sound = (state) => Math.sqrt((gamma * state.pressure) / (state.density * enthalpy(state)));
  const root = (f, low, high) => {
    for (let n = 0; n < 100; n++) {
      const middle = (low + high) / 2;
      [low, high] = f(middle) * f(high) > 0 ? [low, middle] : [middle, high];
    }
    return low;
  };

  const rarefied = (pressure) => {
    const state = { pressure, density: left.density * (pressure / left.pressure) ** (1 / gamma) };
    const invariant = (c) => (2 / Math.sqrt(gamma - 1)) * Math.atanh(c / Math.sqrt(gamma - 1));
    const velocity = Math.tanh(invariant(sound(left)) - invariant(sound(state)));
    return {
      ...state,
      velocity,
      front: Math.tanh(Math.atanh(velocity) - Math.atanh(sound(state))),
    };
  };
  const shocked = (pressure) => {
    const taub = (density) => {
      const [h, ahead] = [enthalpy({ density, pressure }), enthalpy(right)];
      return (
        h * h - ahead * ahead - (h / density + ahead / right.density) * (pressure - right.pressure)
      );
    };
    const density = root(taub, right.density / 2, 1e3 * right.density);
    const [behind, ahead] = [{ density, pressure }, right].map(
      (s) => s.density + s.pressure / (gamma - 1),
    );
    const jump = (pressure - right.pressure) * (behind - ahead);
    const velocity = Math.sqrt(jump / ((ahead + pressure) * (behind + right.pressure)));
    const mass = density / Math.sqrt(1 - velocity ** 2);
    return { density, velocity, front: (mass * velocity) / (mass - right.density) };
  };

  const mismatch = (p) => rarefied(p).velocity - shocked(p).velocity;
  const middle = root(mismatch, right.pressure, left.pressure);
  const [tail, shell] = [rarefied(middle), shocked(middle)];
  /** The density at x / t. */
  return (speed) => {
    if (speed < -sound(left)) return left.density;
    if (speed < tail.front)
      return rarefied(root((p) => rarefied(p).front - speed, middle, left.pressure)).density;
    if (speed < tail.velocity) return tail.density;
    return speed < shell.front ? shell.density : right.density;
  };
}
