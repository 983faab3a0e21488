/** Under MPI, the first process runs the command, and the others join in when it begins to compute. */
import { availableParallelism, cpus } from 'node:os';
import { isInputError, isRunError, prepare, type EvolutionState, type Setup } from '@lapse/core';
import { isLaunchedByMpi, joinTeam, type MpiTeam } from '@lapse/mpi';
import type { MachineFlags } from '../commands/flags.js';
import { withRunFile } from '../execute.js';
import { RunFile } from '../run-file/run-file.js';
import { Stopper } from './stopping.js';

const SHARED_COMMANDS = ['run', 'resume', 'converge'];
/** Seconds for which a process that has failed waits to see whether all have. */
const PATIENCE = 2;

export interface Briefing extends MachineFlags {
  /** The resolved run file, which every process must be able to read. */
  readonly path: string;
  readonly wallTime?: number;
  readonly resume?: EvolutionState;
}

/** The processes on one machine share its cores. */
const threadsFor = ({ onThisMachine }: MpiTeam): number =>
  Math.max(1, Math.min(availableParallelism(), Math.floor(cpus().length / onThisMachine)));

export class Leader {
  readonly threads: number;
  private phase: 'alone' | 'together' | 'done' = 'alone';

  constructor(readonly team: MpiTeam) {
    this.threads = threadsFor(team);
  }

  /** Returns when all are ready; if one is not, with its reason. */
  brief({ events }: Setup, briefing: Briefing): string | undefined {
    const { resume } = briefing;
    this.team.gather({ ...briefing, resume: resume && { ...resume, domain: {}, parts: {} } });
    const faults = this.team.gather<string | undefined>(undefined);
    const rank = faults.findIndex(Boolean);
    this.phase = rank < 0 ? 'together' : 'done';
    const dismiss = (): void => void (this.phase = 'done');
    events.on('finished', dismiss);
    events.on('failed', () => this.team.meet(PATIENCE) && dismiss());
    return rank < 0 ? undefined : `process ${rank} cannot take part: ${faults[rank]}`;
  }

  /** After a failure that not all share, the others may be waiting for anything. */
  close(): void {
    if (this.phase === 'together') return this.team.abort(Number(process.exitCode) || 1);
    if (this.phase === 'alone') this.team.gather(undefined);
    this.team.finish();
  }
}

async function takePart(team: MpiTeam, briefing: Briefing, ready: () => boolean): Promise<void> {
  const { path, backend, threads = threadsFor(team), wallTime, resume } = briefing;
  const notify = (): void => {};
  const stopper = new Stopper(notify);
  const options = { backend, threads, resume, team, notify, signal: stopper.signal };
  const file = await RunFile.load(path, { output: {} });
  await withRunFile(file, options, async (setup) => {
    const prepared = prepare(setup);
    void setup.engine;
    stopper.watchSignals(setup, true);
    if (wallTime) stopper.watchClock(setup, wallTime);
    if (ready()) await prepared.run();
  }).finally(() => stopper.close());
}

async function follow(team: MpiTeam): Promise<void> {
  const [briefing] = team.gather<Briefing | undefined>(undefined);
  let hasAnswered = false;
  const answer = (fault?: string): boolean => {
    hasAnswered = true;
    return !team.gather(fault).some(Boolean);
  };
  try {
    if (briefing) await takePart(team, briefing, answer);
  } catch (error) {
    if (!hasAnswered) {
      answer((error as Error).message);
    } else if (!team.meet(PATIENCE * (2 + team.rank / team.size))) {
      // The first process reports what strikes all. Otherwise the lowest rank that has failed does.
      const isForeseen = isRunError(error) || isInputError(error);
      console.error(`error: process ${team.rank} has failed:`, isForeseen ? error.message : error);
      team.abort(isInputError(error) ? 2 : 1);
    }
  }
  team.finish();
}

/** Set while this process leads others. */
export let leader: Leader | undefined;

/** Runs the command line, unless this process is there to help another. */
export async function withTeam(command: () => Promise<unknown>): Promise<void> {
  if (!SHARED_COMMANDS.includes(process.argv[2]) || !isLaunchedByMpi())
    return void (await command());
  const team = joinTeam();
  if (team.rank > 0) return follow(team);
  leader = new Leader(team);
  await command();
  leader.close();
}
