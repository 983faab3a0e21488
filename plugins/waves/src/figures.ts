import type { Curve, Figure } from '@lapse/core';
import type { Radiation } from './infinity.js';
import { indexOf, modulus, type Mode, type Waveform } from './modes.js';
import type { Ringdown } from './ringdown.js';

const TIME = { label: 'retarded time' };

function partsOf({ times, signals }: Waveform, mode: Mode): Curve[] {
  const { real, imaginary } = signals[indexOf(mode)];
  return [
    { label: 'real', x: times, y: real },
    { label: 'imaginary', x: times, y: imaginary, style: 'dashed' },
  ];
}

function fittedCurve({ times, modes, part }: Ringdown): Curve {
  const y = times.map((time) => {
    const t = time - times[0];
    return modes.reduce((sum, { frequency: [re, im], amplitude: [a, b] }) => {
      return sum + Math.exp(im * t) * (a * Math.cos(re * t) + b * Math.sin(re * t));
    }, 0);
  });
  return { label: `fit to the ${part} part`, x: times, y, style: 'dashed' };
}

export function figuresOf(
  label: string,
  { psi4, strain }: Radiation,
  mode: Mode,
  ringdown?: Ringdown,
): Figure[] {
  const name = `(${mode.join(', ')}) at infinity`;
  const signal = psi4.signals[indexOf(mode)];
  const decay: Curve[] = [
    { label: 'modulus', x: psi4.times, y: modulus(signal) },
    ...(ringdown ? [fittedCurve(ringdown)] : []),
  ];
  return [
    { title: `${label}: Ψ₄ ${name}`, x: TIME, y: { label: 'r Ψ₄' }, curves: partsOf(psi4, mode) },
    {
      title: `${label}: strain ${name}`,
      x: TIME,
      y: { label: 'r h' },
      curves: partsOf(strain, mode),
    },
    {
      title: `${label}: decay of Ψ₄ ${name}`,
      x: TIME,
      y: { label: '|r Ψ₄|', log: true },
      curves: decay,
    },
  ];
}
