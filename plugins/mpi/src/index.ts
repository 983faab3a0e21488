import { deserialize, serialize } from 'node:v8';
import { InputError, type Parcel, type Team, type Transit } from '@lapse/core';
import { loadSource } from '@lapse/kernels/node';
import { SHIM_SOURCE } from './shim.js';

export interface MpiTeam extends Team {
  /** How many of the processes run on this machine. */
  readonly onThisMachine: number;
  /** For a process that has failed: whether all the others do too, within some time. */
  meet(seconds: number): boolean;
  /** Waits for the others. A process calls this, or `abort`, once. */
  finish(): void;
  /** Ends all processes. */
  abort(code: number): void;
}

/** MPI counts with 32 bits. */
const MOST_VALUES = 2 ** 27;
/** Data of fewer bytes travel beside their length, so most gatherings take one round. */
const SLOT = 128;
const LENGTH_BYTES = 4;

const partsOf = ({ rank, values }: Parcel): Parcel[] =>
  Array.from({ length: Math.ceil(values.length / MOST_VALUES) }, (_, n) => ({
    rank,
    values: values.subarray(n * MOST_VALUES, (n + 1) * MOST_VALUES),
  }));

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
  const gatherEqual = call('gather_equal(void *, int, void *)');
  const gatherBytes = call('gather_bytes(void *, int, void *, void *, void *)');
  const [send, receive] = ['send', 'receive'].map((name) =>
    call(`${name}(void *, int, int, void *, int)`),
  );
  const [poll, wait] = ['poll', 'wait'].map((name) => call(`${name}(void *, int)`));
  const meet = library.func('int team_meet(double)');
  const numbers = new Int32Array(4);
  call('start(void *)')(numbers);
  const [rank, size, onThisMachine, requestBytes] = numbers;
  const [slot, slots] = [Buffer.alloc(SLOT), Buffer.alloc(SLOT * size)];
  /** MPI holds bare addresses, which the garbage collector cannot see. */
  const travelling = new Set<Parcel[]>();

  /** Most often a process has nothing to say, which takes no bytes. */
  function gather<Data>(own: Data): Data[] {
    const bytes = own === undefined ? Buffer.alloc(0) : serialize(own);
    slot.writeInt32LE(bytes.length);
    bytes.copy(slot, LENGTH_BYTES);
    gatherEqual(slot, SLOT, slots);
    const lengths = new Int32Array(size).map((_, at) => slots.readInt32LE(at * SLOT));
    let [all, offsets] = [slots, lengths.map((_, at) => at * SLOT + LENGTH_BYTES)];
    if (lengths.some((length) => length > SLOT - LENGTH_BYTES)) {
      let total = 0;
      offsets = lengths.map((length) => (total += length) - length);
      all = Buffer.alloc(total);
      gatherBytes(bytes, bytes.length, all, lengths, offsets);
    }
    // Typed arrays would go on pointing into the bytes from which they were read.
    const copy = (at: number): Uint8Array =>
      new Uint8Array(all.subarray(offsets[at], offsets[at] + lengths[at]));
    return Array.from(lengths, (length, at) => (length > 0 ? deserialize(copy(at)) : undefined));
  }

  function post(outgoing: readonly Parcel[], incoming: readonly Parcel[]): Transit {
    const arriving = incoming.flatMap(partsOf);
    const parcels = [...arriving, ...outgoing.flatMap(partsOf)];
    const requests = new Uint8Array(new ArrayBuffer(requestBytes * parcels.length));
    parcels.forEach(({ rank: other, values }, at) =>
      (at < arriving.length ? receive : send)(values, values.length, other, requests, at),
    );
    travelling.add(parcels);
    return {
      poll: () => poll(requests, parcels.length),
      wait() {
        wait(requests, parcels.length);
        travelling.delete(parcels);
      },
    };
  }

  return {
    rank,
    size,
    onThisMachine,
    gather,
    post,
    exchange: (outgoing, incoming) => post(outgoing, incoming).wait(),
    meet: (seconds) => meet(seconds) !== 0,
    finish: call('finish()'),
    abort: call('abort(int)'),
  };
}
