/** MPI's handles differ between implementations, so a little C is built against the system's own. */
export const SHIM_SOURCE = `#include <mpi.h>
#include <stdlib.h>

static MPI_Request *requests;
static int pending, room;

static MPI_Request *next_request(void) {
  if (pending == room) requests = realloc(requests, (room = 2 * room + 8) * sizeof *requests);
  return requests + pending++;
}

/* The rank, the number of processes, and the number of those on this machine. */
void team_start(int *numbers) {
  int provided;
  MPI_Comm machine;
  MPI_Init_thread(0, 0, MPI_THREAD_FUNNELED, &provided);
  MPI_Comm_rank(MPI_COMM_WORLD, numbers);
  MPI_Comm_size(MPI_COMM_WORLD, numbers + 1);
  MPI_Comm_split_type(MPI_COMM_WORLD, MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &machine);
  MPI_Comm_size(machine, numbers + 2);
  MPI_Comm_free(&machine);
}

void team_gather_lengths(int own, int *all) {
  MPI_Allgather(&own, 1, MPI_INT, all, 1, MPI_INT, MPI_COMM_WORLD);
}

void team_gather_bytes(void *own, int length, void *all, int *lengths, int *offsets) {
  MPI_Allgatherv(own, length, MPI_BYTE, all, lengths, offsets, MPI_BYTE, MPI_COMM_WORLD);
}

void team_send(void *values, int count, int rank) {
  MPI_Isend(values, count, MPI_DOUBLE, rank, 0, MPI_COMM_WORLD, next_request());
}

void team_receive(void *values, int count, int rank) {
  MPI_Irecv(values, count, MPI_DOUBLE, rank, 0, MPI_COMM_WORLD, next_request());
}

void team_wait(void) {
  MPI_Waitall(pending, requests, MPI_STATUSES_IGNORE);
  pending = 0;
}

void team_finish(void) { MPI_Finalize(); }

void team_abort(int code) { MPI_Abort(MPI_COMM_WORLD, code); }
`;
