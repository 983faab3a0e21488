/** The few things that JavaScript cannot do for native kernels. Building it tests the compiler. */
import { createRequire } from 'node:module';
import type * as Koffi from 'koffi';
import { RECORD } from '../addressing.js';
import type { JobRunner } from '../backend.js';

export const RUNTIME_SOURCE = `#include <dlfcn.h>
#include <sys/mman.h>
typedef long long Int;

int vector_lanes(void) {
#if defined(__AVX512F__)
  return 8;
#elif defined(__AVX__)
  return 4;
#else
  return 2;
#endif
}

double address_of(void *memory) { return (Int)memory; }

double load_kernel(const char *path) {
  void *library = dlopen(path, RTLD_NOW | RTLD_LOCAL);
  return library ? (Int)dlsym(library, "kernel") : 0;
}

void prefer_huge_pages(double address, double bytes) {
#ifdef MADV_HUGEPAGE
  Int start = ((Int)address + 4095) & ~4095LL;
  madvise((void *)start, (Int)(address + bytes - start) & ~4095LL, MADV_HUGEPAGE);
#endif
}

int run_job(double address, int job) {
  const double *batch = (const double *)(Int)address;
  int failed = 0;
  for (const double *call = batch + (Int)batch[job]; call[${RECORD.code}] != 0; call += (Int)call[${RECORD.length}]) {
    failed |= ((int (*)(const double *))(Int)call[${RECORD.code}])(call);
  }
  return failed;
}
`;

export interface Runtime {
  readonly lanes: number;
  addressOf(memory: Uint8Array): number;
  /** The address of the library's kernel, or zero. */
  loadKernel(path: string): number;
  preferHugePages(address: number, bytes: number): void;
  readonly runJob: JobRunner;
}

/** Loaded on demand, so that WebAssembly works where koffi has no binary. */
export const openLibrary = (path: string, global = false): Koffi.IKoffiLib =>
  (createRequire(import.meta.url)('koffi') as typeof Koffi).load(path, { global });

export function loadRuntime(path: string): Runtime {
  const library = openLibrary(path);
  const runJob = library.func('int run_job(double, int)');
  return {
    lanes: library.func('int vector_lanes()')(),
    addressOf: library.func('double address_of(void *)'),
    loadKernel: library.func('double load_kernel(const char *)'),
    preferHugePages: library.func('void prefer_huge_pages(double, double)'),
    runJob: (batch, job) => runJob(batch, job) === 0,
  };
}
