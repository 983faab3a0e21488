export function element<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  className = '',
  ...children: (Node | string)[]
): HTMLElementTagNameMap[Tag] {
  const made = document.createElement(tag);
  if (className) made.className = className;
  made.append(...children);
  return made;
}

/** A button that stays down. */
export function toggle(
  label: (Node | string)[],
  isOn: boolean,
  change: (isOn: boolean) => void,
): HTMLButtonElement {
  const button = element('button', '', ...label);
  button.setAttribute('aria-pressed', String(isOn));
  button.onclick = () => {
    button.setAttribute('aria-pressed', String((isOn = !isOn)));
    change(isOn);
  };
  return button;
}

export const themeColour = (name: string): string =>
  getComputedStyle(document.documentElement).getPropertyValue(`--${name}`);
