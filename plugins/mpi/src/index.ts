import { deserialize, serialize } from 'node:v8';
import { InputError, type Parcel, type Team } from '@lapse/core';
import { loadSource } from '@lapse/kernels/node';
import { SHIM_SOURCE } from './shim.js';

export interface MpiTeam extends Team {
  /** How many of the processes run on this machine. */
  readonly onThisMachine: number;
  /** Waits for the others. A process calls this, or `abort`, once. */
  finish(): void;
  /** Ends all processes. */
  abort(code: number): void;
}

/** MPI counts with 32 bits. */
const MOST_VALUES = 2 ** 27;

/** Whether `mpirun`, `mpiexec` or `srun` has started this process as one of several. */
export function isLaunchedByMpi({ env } = process): boolean {
  const bySlurm = env.PMIX_RANK && env.SLURM_STEP_NUM_TASKS;
  return env.LAPSE_MPI !== '0' && Number(env.OMPI_COMM_WORLD_SIZE ?? env.PMI_SIZE ?? bySlurm) > 1;
}

function loadShim(): ReturnType<typeof loadSource> {
  try {
    return loadSource(SHIM_SOURCE, process.env.LAPSE_MPICC || 'mpicc');
  } catch (error) {
    throw new InputError(
      `MPI cannot start: ${(error as Error).message}; install its headers, or name its compiler in LAPSE_MPICC`,
    );
  }
}

/** Starts MPI; give the team to `run` on every process. */
export function joinTeam(): MpiTeam {
  const library = loadShim();
  const call = (signature: string): ((...given: unknown[]) => void) =>
    library.func(`void team_${signature}`);
  const gatherLengths = call('gather_lengths(int, void *)');
  const gatherBytes = call('gather_bytes(void *, int, void *, void *, void *)');
  const [send, receive] = ['send', 'receive'].map((name) => call(`${name}(void *, int, int)`));
  const wait = call('wait()');
  const numbers = new Int32Array(3);
  call('start(void *)')(numbers);
  const [rank, size, onThisMachine] = numbers;

  function post(start: typeof send, { rank, values }: Parcel): void {
    for (let at = 0; at < values.length; at += MOST_VALUES) {
      const part = values.subarray(at, at + MOST_VALUES);
      start(part, part.length, rank);
    }
  }

  return {
    rank,
    size,
    onThisMachine,
    gather(own) {
      const bytes = serialize(own);
      const [lengths, offsets] = [new Int32Array(size), new Int32Array(size + 1)];
      gatherLengths(bytes.length, lengths);
      lengths.forEach((length, at) => (offsets[at + 1] = offsets[at] + length));
      const all = new Uint8Array(offsets[size]);
      gatherBytes(bytes, bytes.length, all, lengths, offsets);
      return Array.from(lengths, (_, at) => deserialize(all.slice(offsets[at], offsets[at + 1])));
    },
    exchange(outgoing, incoming) {
      for (const parcel of incoming) post(receive, parcel);
      for (const parcel of outgoing) post(send, parcel);
      wait();
    },
    finish: call('finish()'),
    abort: call('abort(int)'),
  };
}
