/** A process that runs one variant after another, on one thread, for the process that started it. */
import { attemptVariant, type InputError, type Setup } from '@lapse/core';
import { RunFile } from '../run-file/run-file.js';
import { withSetup } from '../run.js';
import type { Briefing, Order, Report } from './messages.js';

const send = (report: Report): void => void process.send?.(report, () => {});

async function setUp({ file, backend }: Briefing, signal: AbortSignal): Promise<Setup> {
  const revived = await RunFile.fromPortable(file);
  const options = {
    backend,
    signal,
    threads: 1,
    notify: (notice: string): void => send({ notice }),
    vary: (settings: Record<string, unknown>) => revived.vary(settings).problem,
  };
  // The engine is first made after this has returned, and lasts as long as the process.
  return withSetup(revived.problem, options, (setup) => setup);
}

// Signals to the whole group reach the parent too, which then says what to do.
for (const name of ['SIGINT', 'SIGTERM']) process.on(name, () => {});
process.on('disconnect', () => process.exit());

const controller = new AbortController();
let ready: Promise<Setup> | undefined;

process.on('message', async (message: Briefing | Order) => {
  try {
    if ('file' in message) return void (await (ready = setUp(message, controller.signal)));
    if ('stop' in message) return controller.abort(message.stop);
    const setup = (await ready) as Setup;
    send({
      attempt: await attemptVariant(setup, message.variant, (progress) => send({ progress })),
    });
  } catch (error) {
    const { name, message: text, stack, paths } = error as InputError;
    send({ fault: { name, message: text, stack, paths } });
  }
});
