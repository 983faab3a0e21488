/** MPI's handles differ between implementations, so a little C is built against the system's own. */
export const SHIM_SOURCE = `#include <mpi.h>
#include <time.h>

/* Processes that have failed meet here, whatever the others are waiting for. */
static MPI_Comm aside;

/* The rank, the number of processes, the number of those on this machine, and the size of a request. */
void team_start(int *numbers) {
  int provided;
  MPI_Comm machine;
  MPI_Init_thread(0, 0, MPI_THREAD_FUNNELED, &provided);
  MPI_Comm_rank(MPI_COMM_WORLD, numbers);
  MPI_Comm_size(MPI_COMM_WORLD, numbers + 1);
  MPI_Comm_split_type(MPI_COMM_WORLD, MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &machine);
  MPI_Comm_size(machine, numbers + 2);
  MPI_Comm_free(&machine);
  MPI_Comm_dup(MPI_COMM_WORLD, &aside);
  numbers[3] = sizeof(MPI_Request);
}

void team_gather_equal(void *own, int length, void *all) {
  MPI_Allgather(own, length, MPI_BYTE, all, length, MPI_BYTE, MPI_COMM_WORLD);
}

void team_gather_bytes(void *own, int length, void *all, int *lengths, int *offsets) {
  MPI_Allgatherv(own, length, MPI_BYTE, all, lengths, offsets, MPI_BYTE, MPI_COMM_WORLD);
}

void team_send(void *values, int count, int rank, MPI_Request *requests, int at) {
  MPI_Isend(values, count, MPI_DOUBLE, rank, 0, MPI_COMM_WORLD, requests + at);
}

void team_receive(void *values, int count, int rank, MPI_Request *requests, int at) {
  MPI_Irecv(values, count, MPI_DOUBLE, rank, 0, MPI_COMM_WORLD, requests + at);
}

void team_poll(MPI_Request *requests, int count) {
  int done;
  MPI_Testall(count, requests, &done, MPI_STATUSES_IGNORE);
}

void team_wait(MPI_Request *requests, int count) { MPI_Waitall(count, requests, MPI_STATUSES_IGNORE); }

int team_meet(double seconds) {
  const struct timespec pause = {0, 1000000};
  const double end = MPI_Wtime() + seconds;
  int done = 0;
  MPI_Request request;
  MPI_Ibarrier(aside, &request);
  while (!done && MPI_Wtime() < end) {
    nanosleep(&pause, 0);
    MPI_Test(&request, &done, MPI_STATUS_IGNORE);
  }
  return done;
}

void team_finish(void) { MPI_Finalize(); }

void team_abort(int code) { MPI_Abort(MPI_COMM_WORLD, code); }
`;
