/** Builds C into shared libraries, once for each source, compiler and kind of processor. */
import { execFile, execFileSync } from 'node:child_process';
import { createHash, randomUUID } from 'node:crypto';
import { existsSync, readFileSync, renameSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { cpus } from 'node:os';
import { delimiter, join, resolve } from 'node:path';
import { promisify } from 'node:util';

const FLAGS = [
  '-O2',
  process.arch === 'x64' ? '-march=native' : '-mcpu=native',
  '-fno-math-errno',
  // Fused operations are written out, so that every point is rounded in the same way.
  '-ffp-contract=off',
  '-fPIC',
  '-shared',
  '-w',
];

const sha256 = (content: string | Buffer): string =>
  createHash('sha256').update(content).digest('hex');

function findProgram(name: string): string | undefined {
  const folders = name.includes('/') ? ['.'] : (process.env.PATH ?? '').split(delimiter);
  return folders
    .filter(Boolean)
    .map((folder) => resolve(folder, name))
    .find((path) => statSync(path, { throwIfNoEntry: false })?.isFile());
}

function processorIdentity(): string {
  const info = existsSync('/proc/cpuinfo') ? readFileSync('/proc/cpuinfo', 'utf8') : '';
  return `${cpus()[0]?.model} ${/^(flags|Features).*$/m.exec(info)?.[0]}`;
}

export class Compiler {
  private readonly program: string;
  private readonly flags: string[];
  private readonly identity: string;

  /** `command` is a program with any flags of its own, as in the variable `CC`. */
  constructor(
    command: string | undefined,
    private readonly cache: string,
  ) {
    const [name, ...ownFlags] = command?.trim().split(/\s+/) ?? [];
    const candidates = name ? [name] : ['cc', 'gcc', 'clang'];
    const program = candidates.map(findProgram).find(Boolean);
    if (!program) throw new Error(`no C compiler was found (tried ${candidates.join(', ')})`);
    this.program = program;
    this.flags = [...FLAGS, ...ownFlags];
    const { size, mtimeMs } = statSync(program);
    this.identity = JSON.stringify([program, size, mtimeMs, this.flags, processorIdentity()]);
  }

  /** The path of the library built from `source`. */
  build(source: string): string {
    const work = this.start(source);
    if (work) {
      try {
        execFileSync(this.program, work.args, { stdio: 'pipe' });
        work.publish();
      } catch (error) {
        throw this.failure(error);
      } finally {
        work.clean();
      }
    }
    return this.pathFor(source);
  }

  async buildInBackground(source: string): Promise<void> {
    const work = this.start(source);
    if (!work) return;
    try {
      await promisify(execFile)(this.program, work.args);
      work.publish();
    } catch (error) {
      throw this.failure(error);
    } finally {
      work.clean();
    }
  }

  private pathFor(source: string): string {
    return join(this.cache, `${sha256(this.identity + source).slice(0, 32)}.so`);
  }

  /** Each build has its own files and ends with a rename, so runs at the same time cannot clash. */
  private start(source: string): { args: string[]; publish(): void; clean(): void } | undefined {
    const library = this.pathFor(source);
    if (isIntact(library)) return undefined;
    const stem = join(this.cache, `building-${randomUUID()}`);
    const [input, output, digest] = ['c', 'so', 'sha256'].map((ending) => `${stem}.${ending}`);
    writeFileSync(input, source);
    return {
      args: [...this.flags, '-o', output, input, '-lm'],
      publish() {
        writeFileSync(digest, sha256(readFileSync(output)));
        renameSync(output, library);
        renameSync(digest, `${library}.sha256`);
      },
      clean: () => [input, output, digest].forEach((path) => rmSync(path, { force: true })),
    };
  }

  private failure(error: unknown): Error {
    const lines = String((error as { stderr?: unknown }).stderr ?? '').split('\n');
    const cause = lines.find((line) => /error/i.test(line)) ?? lines[0];
    return new Error(`the C compiler ${this.program} failed${cause ? ` (${cause.trim()})` : ''}`);
  }
}

/** Loading a truncated library would crash the process, so each has a checksum beside it. */
function isIntact(library: string): boolean {
  try {
    return sha256(readFileSync(library)) === readFileSync(`${library}.sha256`, 'utf8');
  } catch {
    return false;
  }
}
