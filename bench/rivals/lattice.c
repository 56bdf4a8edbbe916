// The map on a periodic square or cube with a symmetric kernel, by FFTW in OpenMP C:
//
//   lattice PROBLEM STEPS PHASES
//
// A slab is the sites that share their first index. A step crosses memory twice, with
// FFTW's measured plans working in the cache, which beats one plan for the whole lattice:
//
//   1. along the first axis, a few columns at a time: forward, multiply, inverse;
//   2. in each slab: inverse, kick, forward.
//
// -DF32 chooses float32.
#include <math.h>
#include <omp.h>
#include <string.h>

#include "fftw.h"
#include "problem.h"

enum { TILE = 1024, LINE = 64 / sizeof(Complex), COLUMNS = 4 * LINE };

static int side, axes;
static long slab, slab_stride, column_stride;  // strides avoid powers of two, which share cache sets
static real kappa_re, kappa_im;
static real *phases, *cosines, *sines;
static real *spectrum;   // the kernel's transform over N, a column after another
static Complex *points;  // each slab's transform
static FFTW(plan) slab_forward, slab_inverse, columns_forward, columns_inverse;

// Each thread has two, since FFTW is fastest out of place.
static Complex *scratch, *spare;
#pragma omp threadprivate(scratch, spare)

static void convolve_columns(long first) {
  const long count = min(COLUMNS, slab - first);
  Complex *const columns = scratch, *const transformed = spare;
  for (long i = 0; i < side; i++) {
    const Complex *const row = points + i * slab_stride + first;
    for (long k = 0; k < COLUMNS; k += LINE) __builtin_prefetch(row + 8 * slab_stride + k);
    for (long k = 0; k < count; k++) memcpy(columns + k * column_stride + i, row + k, sizeof(Complex));
  }
  FFTW(execute_dft)(columns_forward, columns, transformed);
  for (long k = 0; k < count; k++) {
    Complex *const column = transformed + k * column_stride;
    const real *const gain = spectrum + (first + k) * side;
#pragma omp simd
    for (long i = 0; i < side; i++) column[i][0] *= gain[i], column[i][1] *= gain[i];
  }
  FFTW(execute_dft)(columns_inverse, transformed, columns);
  for (long i = 0; i < side; i++) {
    Complex *const row = points + i * slab_stride + first;
    for (long k = 0; k < COLUMNS; k += LINE) __builtin_prefetch(row + 8 * slab_stride + k, 1);
    for (long k = 0; k < count; k++) memcpy(row + k, columns + k * column_stride + i, sizeof(Complex));
  }
}

// Moves some oscillators by their fields U, and leaves z in place of U.
static void kick(long at, long count, Complex *u) {
  real *const phi = phases + at, *const c = cosines + at, *const s = sines + at;
  const real kx = kappa_re, ky = kappa_im, pi = M_PI;

  // A call to libmvec spills every vector register, so its loop holds little else.
  _Alignas(64) real tangent[TILE];
#pragma omp simd
  for (long i = 0; i < count; i++) {
    // tanh|v|/|v| is p/q, by Lambert's fraction for |v| ≤ ½.
    const real vx = kx * u[i][0] - ky * u[i][1], vy = ky * u[i][0] + kx * u[i][1], y = vx * vx + vy * vy;
    const real p = 135135 + y * (17325 + y * (378 + y)), q = 135135 + y * (62370 + y * (3150 + y * 28));
    tangent[i] = p * (vy * c[i] - vx * s[i]) / (q + p * (vx * c[i] + vy * s[i]));
  }
#pragma omp simd
  for (long i = 0; i < count; i++) {
    const real moved = phi[i] + 2 * MATH(atan)(tangent[i]);
    phi[i] = moved - 2 * pi * MATH(rint)(moved / (2 * pi));
  }
#pragma omp simd
  for (long i = 0; i < count; i++) c[i] = MATH(sin)(phi[i] + pi / 2), s[i] = MATH(sin)(phi[i]);  // cos would not vectorise
#pragma omp simd
  for (long i = 0; i < count; i++) u[i][0] = c[i], u[i][1] = s[i];
}

static void kick_slabs(void) {
#pragma omp for schedule(static)
  for (long i = 0; i < side; i++) {
    FFTW(execute_dft)(slab_inverse, points + i * slab_stride, scratch);
    for (long at = 0; at < slab; at += TILE) kick(i * slab + at, min(TILE, slab - at), scratch + at);
    FFTW(execute_dft)(slab_forward, scratch, points + i * slab_stride);
  }
}

static long padded(long length) { return ((length + LINE - 1) / LINE | 1) * LINE; }

static void *zeros(size_t bytes) { return memset(allocate(bytes), 0, bytes); }

static void plan(void) {
  const int sides[] = {side, side}, flags = FFTW_MEASURE | FFTW_DESTROY_INPUT;
  slab_forward = FFTW(plan_dft)(axes - 1, sides, scratch, spare, FFTW_FORWARD, flags);
  slab_inverse = FFTW(plan_dft)(axes - 1, sides, spare, scratch, FFTW_BACKWARD, flags);
  columns_forward = FFTW(plan_many_dft)(1, sides, COLUMNS, scratch, NULL, 1, column_stride, spare, NULL, 1,
                                        column_stride, FFTW_FORWARD, flags);
  columns_inverse = FFTW(plan_many_dft)(1, sides, COLUMNS, spare, NULL, 1, column_stride, scratch, NULL, 1,
                                        column_stride, FFTW_BACKWARD, flags);
}

// Reads what bench/torus.py writes, and returns the start phases.
static double *set_up(const char *path) {
  FILE *file = fopen(path, "rb");
  if (!file) die(path);
  const double *header = read_doubles(file, 4);
  side = header[0], axes = header[1], kappa_re = header[2], kappa_im = header[3];
  slab = axes == 2 ? side : (long)side * side, slab_stride = padded(slab), column_stride = padded(side);
  const long n = side * slab;
  double *const start = read_doubles(file, n), *const transform = read_doubles(file, n);
  fclose(file);

  real **const arrays[] = {&phases, &cosines, &sines, &spectrum};
  for (size_t k = 0; k < sizeof arrays / sizeof *arrays; k++) *arrays[k] = zeros(n * sizeof(real));
  for (long j = 0; j < n; j++) phases[j] = start[j], spectrum[j] = transform[j % side * slab + j / side] / n;
  points = zeros((side + 9) * slab_stride * sizeof(Complex));  // with room for the prefetches
  const size_t room = (slab + COLUMNS * column_stride) * sizeof(Complex);
#pragma omp parallel
#pragma omp critical
  scratch = zeros(room), spare = zeros(room);
  plan();
#pragma omp parallel
  kick_slabs();  // by a field of 0, which only transforms the start
  return start;
}

int main(int argc, char **argv) {
  if (argc != 4) return fputs("usage: lattice PROBLEM STEPS PHASES\n", stderr), 2;
  double *const result = set_up(argv[1]);
  const long steps = atol(argv[2]), n = side * slab;

  const double start = omp_get_wtime();
#pragma omp parallel
  for (long k = 0; k < steps; k++) {
#pragma omp for schedule(static)
    for (long first = 0; first < slab; first += COLUMNS) convolve_columns(first);
    kick_slabs();
  }
  const double seconds = omp_get_wtime() - start;
  for (long j = 0; j < n; j++) result[j] = phases[j];
  finish(argv[3], result, n, steps, seconds);
}
