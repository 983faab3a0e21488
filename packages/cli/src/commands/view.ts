import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { InputError } from '@lapse/core';
import { serveReport } from '@lapse/report';
import { Command } from 'commander';
import { REPORT, RUN_FILE } from '../run-folder.js';
import { wholeNumber } from './flags.js';

const HIGHEST_PORT = 65_535;

async function viewAction(directory: string, { port }: { port?: number }): Promise<void> {
  if (![REPORT, RUN_FILE].some((name) => existsSync(join(directory, name))))
    throw new InputError(`${directory} is not the folder of a run: it has no ${REPORT}`);
  const { url } = await serveReport(directory, port).catch((error: Error) => {
    throw new InputError(`--port ${port} cannot be used: ${error.message}`);
  });
  console.log(`The report is at ${url} for this machine only. Ctrl-C ends this.`);
}

export const viewCommand = (): Command =>
  new Command('view')
    .description('serve the report of a run to a browser, live while the run goes on')
    .argument('<folder>', 'the folder of the run')
    .option(
      '--port <number>',
      'the port on 127.0.0.1 (default: any free one)',
      wholeNumber(HIGHEST_PORT),
    )
    .action(viewAction);
