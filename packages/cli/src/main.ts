/** The `lapse` command. It exits with 0 when done, 1 if a run failed and 2 on bad input. */
import { isInputError, isRunError } from '@lapse/core';
import { Command, CommanderError } from 'commander';
import { benchCommand } from './commands/bench.js';
import { convergeCommand } from './commands/converge.js';
import { checkCommand } from './commands/check.js';
import { describeCommand } from './commands/describe.js';
import { listCommand } from './commands/list.js';
import { resumeCommand } from './commands/resume.js';
import { newCommand } from './commands/new.js';
import { runCommand } from './commands/run.js';
import { schemaCommand } from './commands/schema.js';
import { verifyCommand } from './commands/verify.js';
import { viewCommand } from './commands/view.js';
import { withTeam } from './session/team.js';
import { version } from './version.js';

const program = new Command('lapse')
  .description('Numerical relativity from equations in tensor notation')
  .version(version)
  .exitOverride();
for (const command of [
  runCommand,
  resumeCommand,
  viewCommand,
  convergeCommand,
  verifyCommand,
  checkCommand,
  listCommand,
  describeCommand,
  newCommand,
  schemaCommand,
  benchCommand,
]) {
  program.addCommand(command().exitOverride());
}

// A reader such as `head` may stop listening early.
process.stdout.on('error', (error: NodeJS.ErrnoException) => {
  if (error.code !== 'EPIPE') throw error;
});

function fail(error: unknown): void {
  if (error instanceof CommanderError) {
    process.exitCode = error.exitCode === 0 ? 0 : 2;
  } else {
    const foreseen =
      isInputError(error) || isRunError(error) || (error instanceof Error && 'syscall' in error);
    console.error(foreseen ? `error: ${error.message}` : error);
    process.exitCode = isInputError(error) ? 2 : 1;
  }
}

await withTeam(() => program.parseAsync().catch(fail)).catch(fail);
