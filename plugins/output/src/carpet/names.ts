const ADM_BASE: [pattern: RegExp, name: string][] = [
  [/^alpha$/, 'alp'],
  [/^beta\^([xyz])$/, 'beta$1'],
  [/^gamma_([xyz]{2})$/, 'g$1'],
  [/^K_([xyz]{2})$/, 'k$1'],
];

/** The Einstein Toolkit's name for a term; kuibit takes only letters, digits and underscores. */
export function variableOf(term: string): { thorn: string; name: string } {
  const known = ADM_BASE.find(([pattern]) => pattern.test(term));
  return known
    ? { thorn: 'ADMBASE', name: term.replace(...known) }
    : { thorn: 'LAPSE', name: term.replace(/\W+/g, '_') };
}
