// What the compiled rivals share: the problem that bench/problem.py writes, and the result.
#pragma once

#include <stdio.h>
#include <stdlib.h>
#include <sys/mman.h>

enum { GLOBAL, TWOGROUP, COSINE, SQUARE };

typedef struct {
  int model;
  long n, n1, radius;
  double epsilon, alpha, p, b;
  double *phases, *omega;
} Problem;

static inline void die(const char *what) {
  perror(what);
  exit(1);
}

static inline long min(long a, long b) { return a < b ? a : b; }

// Arrays get huge pages, as mobgpu's do, and are staggered so as not to share cache sets.
static inline void *allocate(size_t bytes) {
  static size_t stagger;
  const size_t page = 2 << 20, size = (bytes + (stagger += 9 * 64)) / page * page + page;
  char *block = aligned_alloc(page, size);
  if (!block) die("allocating");
#ifdef MADV_HUGEPAGE
  madvise(block, size, MADV_HUGEPAGE);
#endif
  return block + stagger;
}

static inline double *read_doubles(FILE *file, long count) {
  double *values = allocate(count * sizeof(double));
  if ((long)fread(values, sizeof(double), count, file) != count) {
    fputs("the problem file is too short\n", stderr);
    exit(2);
  }
  return values;
}

static inline Problem read_problem(const char *path) {
  FILE *file = fopen(path, "rb");
  if (!file) die(path);
  const double *h = read_doubles(file, 8);
  Problem p = {(int)h[0], (long)h[1], (long)h[2], (long)h[3], h[4], h[5], h[6], h[7], NULL, NULL};
  p.phases = read_doubles(file, p.n);
  p.omega = read_doubles(file, p.n);
  fclose(file);
  return p;
}

// Writes the final phases, and prints the updates per second.
static inline void finish(const char *path, const double *phases, long n, long steps, double seconds) {
  FILE *file = fopen(path, "wb");
  if (!file || (long)fwrite(phases, sizeof(double), n, file) != n || fclose(file)) die(path);
  printf("%.6g\n", (double)n * steps / seconds);
}
