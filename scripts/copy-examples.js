// The command ships with the examples, which lie outside its folder. They are copied in to be packed.
import { cpSync, rmSync } from 'node:fs';

const copy = new URL('../packages/cli/examples', import.meta.url);
rmSync(copy, { recursive: true, force: true });
if (!process.argv.includes('--remove')) {
  cpSync(new URL('../examples', import.meta.url), copy, { recursive: true });
}
