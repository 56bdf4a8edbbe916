// The map on an unweighted graph, as a careful researcher would write it: compressed rows,
// points fetched ahead of their use, and a vectorised ATAN2 update.
//
//   network PROBLEM STEPS PHASES
#include <math.h>
#include <omp.h>

#include "problem.h"

typedef double Pair __attribute__((vector_size(16)));
enum { TILE = 512, AHEAD = 64 };

static long n, *starts;
static int *sources;
static double kappa_re, kappa_im;  // over the mean degree

// Reads what bench/graph.py writes, and returns the start phases.
static double *set_up(const char *path) {
  FILE *file = fopen(path, "rb");
  if (!file) die(path);
  const double *header = read_doubles(file, 4);
  const long entries = header[1];
  n = header[0], kappa_re = header[2] * n / entries, kappa_im = header[3] * n / entries;
  double *phases = read_doubles(file, n);
  const double *ends = read_doubles(file, n + 1), *numbers = read_doubles(file, entries);
  starts = allocate((n + 1) * sizeof *starts), sources = allocate((entries + AHEAD) * sizeof *sources);
  for (long j = 0; j <= n; j++) starts[j] = ends[j];
  for (long e = 0; e < entries + AHEAD; e++) sources[e] = numbers[e % entries];
  fclose(file);
  return phases;
}

static void kick(long first, long count, double *restrict phi, const Pair *points, double *restrict next) {
  _Alignas(64) double x[TILE], y[TILE], tangent[TILE];
  for (long i = 0; i < count; i++) {
    Pair sum = {0, 0};
    for (long e = starts[first + i]; e < starts[first + i + 1]; e++) {
      __builtin_prefetch(&points[sources[e + AHEAD]]);
      sum += points[sources[e]];
    }
    x[i] = sum[0], y[i] = sum[1];
  }
  const double *own = (const double *)(points + first);
#pragma omp simd
  for (long i = 0; i < count; i++) {
    // tanh|v|/|v| is p/q, by Lambert's fraction for |v| ≤ ½.
    const double vx = kappa_re * x[i] - kappa_im * y[i], vy = kappa_im * x[i] + kappa_re * y[i], r = vx * vx + vy * vy;
    const double p = 135135 + r * (17325 + r * (378 + r)), q = 135135 + r * (62370 + r * (3150 + r * 28));
    tangent[i] = p * (vy * own[2 * i] - vx * own[2 * i + 1]) / (q + p * (vx * own[2 * i] + vy * own[2 * i + 1]));
  }
#pragma omp simd
  for (long i = 0; i < count; i++) phi[i] = phi[i] + 2 * atan(tangent[i]);
#pragma omp simd
  for (long i = 0; i < count; i++) next[2 * i] = sin(phi[i] + M_PI / 2), next[2 * i + 1] = sin(phi[i]);  // cos would not vectorise
}

int main(int argc, char **argv) {
  if (argc != 4) return fputs("usage: network PROBLEM STEPS PHASES\n", stderr), 2;
  double *phases = set_up(argv[1]);
  const long steps = atol(argv[2]);
  Pair *points[2] = {allocate(n * sizeof(Pair)), allocate(n * sizeof(Pair))};
#pragma omp parallel for schedule(static)
  for (long j = 0; j < n; j++) points[0][j] = points[1][j] = (Pair){cos(phases[j]), sin(phases[j])};

  const double began = omp_get_wtime();
#pragma omp parallel
  for (long step = 0; step < steps; step++) {
#pragma omp for schedule(static)
    for (long first = 0; first < n; first += TILE)
      kick(first, min(TILE, n - first), phases + first, points[step % 2], (double *)(points[1 - step % 2] + first));
  }
  finish(argv[3], phases, n, steps, omp_get_wtime() - began);
}
