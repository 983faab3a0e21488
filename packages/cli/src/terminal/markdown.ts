/** Text on one line that neither Markdown nor HTML takes for its own. */
export const plainMarkdown = (text: string): string =>
  text.replace(/\s+/g, ' ').replace(/[\\`*_[\]<>|&]/g, '\\$&');
