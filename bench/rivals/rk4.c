// The cosine ring's differential equation, by classical RK4 in OpenMP C:
//
//   dφ/dt = K·Im(exp(−iα)·U·exp(−iφ))
//
//   rk4 PROBLEM STEPS PHASES K T
//
// A stage is one pass over tiles, vectorised by the compiler with glibc's libmvec, which
// also takes the next stage's sums. Positions come from one small table, turned to each tile.
#include <complex.h>
#include <math.h>
#include <omp.h>

#include "problem.h"

enum { TILE = 1024 };
typedef enum { START, FIRST, MIDDLE, LAST } Stage;

// The terms of a field, or the sums of z that give them: by 1, by cos x and by sin x.
typedef struct { double complex flat, by_cos, by_sin; } Modes;

static Problem problem;
static double *base, *total;  // the phases before the step, and with the stages so far added
static double *re, *im;       // z at the next stage
static double offset_cos[TILE], offset_sin[TILE];
static double complex *anchors;  // exp(ix) at each tile's first oscillator

// The same modes, with x counted from the angle of an anchor.
static inline Modes seen_from(Modes m, double complex anchor) {
  const double c = creal(anchor), s = cimag(anchor);
  return (Modes){m.flat, c * m.by_cos + s * m.by_sin, c * m.by_sin - s * m.by_cos};
}

// Adds weight·dφ/dt to the total, and returns the sums at the next stage, reach·dφ/dt from the base.
static inline __attribute__((always_inline)) Modes advance(const Stage stage, long tile, Modes field, double weight,
                                                           double reach) {
  const long at = tile * TILE, count = min(TILE, problem.n - at);
  const Modes g = seen_from(field, anchors[tile]);
  const double u0 = creal(g.flat), u1 = creal(g.by_cos), u2 = creal(g.by_sin);
  const double v0 = cimag(g.flat), v1 = cimag(g.by_cos), v2 = cimag(g.by_sin);
  double *const phi = base + at, *const sum = total + at, *const x = re + at, *const y = im + at;

  // A call to libmvec spills every vector register, so its loop holds nothing else.
  _Alignas(64) double next[TILE];
#pragma omp simd
  for (long i = 0; i < count; i++) {
    const double c = offset_cos[i], s = offset_sin[i];
    const double rate = (v0 + v1 * c + v2 * s) * x[i] - (u0 + u1 * c + u2 * s) * y[i];
    if (stage == FIRST || stage == MIDDLE) sum[i] = (stage == FIRST ? phi[i] : sum[i]) + weight * rate;
    if (stage == LAST) phi[i] = sum[i] + weight * rate;
    next[i] = stage == START || stage == LAST ? phi[i] : phi[i] + reach * rate;
  }
#pragma omp simd
  for (long i = 0; i < count; i++) x[i] = sin(next[i] + M_PI / 2), y[i] = sin(next[i]);  // cos would not vectorise

  double x0 = 0, x1 = 0, x2 = 0, y0 = 0, y1 = 0, y2 = 0;
#pragma omp simd reduction(+ : x0, x1, x2, y0, y1, y2)
  for (long i = 0; i < count; i++) {
    x0 += x[i], x1 += x[i] * offset_cos[i], x2 += x[i] * offset_sin[i];
    y0 += y[i], y1 += y[i] * offset_cos[i], y2 += y[i] * offset_sin[i];
  }
  return seen_from((Modes){CMPLX(x0, y0), CMPLX(x1, y1), CMPLX(x2, y2)}, conj(anchors[tile]));
}

// Takes a stage everywhere, and returns the next one's K·exp(−iα)·U.
static Modes sweep(Stage stage, double coupling, Modes field, double weight, double reach) {
  double complex flat = 0, by_cos = 0, by_sin = 0;
#pragma omp parallel for schedule(static) reduction(+ : flat, by_cos, by_sin)
  for (long tile = 0; tile < (problem.n + TILE - 1) / TILE; tile++) {
    const Modes sums = stage == FIRST    ? advance(FIRST, tile, field, weight, reach)
                       : stage == MIDDLE ? advance(MIDDLE, tile, field, weight, reach)
                       : stage == LAST   ? advance(LAST, tile, field, weight, reach)
                                         : advance(START, tile, field, weight, reach);
    flat += sums.flat, by_cos += sums.by_cos, by_sin += sums.by_sin;
  }
  const double complex scale = coupling / problem.n * cexp(-I * problem.alpha);
  return (Modes){scale * flat, scale * problem.b * by_cos, scale * problem.b * by_sin};
}

static void set_up(void) {
  const long n = problem.n;
  double **const arrays[] = {&base, &total, &re, &im};
  for (size_t k = 0; k < sizeof arrays / sizeof *arrays; k++) *arrays[k] = allocate(n * sizeof(double));
#pragma omp parallel for  // each thread touches its own pages first
  for (long j = 0; j < n; j++) base[j] = total[j] = problem.phases[j], re[j] = im[j] = 0;
  for (long i = 0; i < TILE; i++) offset_cos[i] = cos(2 * M_PI * i / n), offset_sin[i] = sin(2 * M_PI * i / n);
  anchors = allocate((n / TILE + 1) * sizeof *anchors);
  for (long at = 0; at < n; at += TILE) anchors[at / TILE] = cexp(I * (2 * M_PI * at / n - M_PI));
}

int main(int argc, char **argv) {
  if (argc != 6) return fputs("usage: rk4 PROBLEM STEPS PHASES K T\n", stderr), 2;
  problem = read_problem(argv[1]);
  if (problem.model != COSINE) return fputs("rk4 solves only the cosine ring\n", stderr), 2;
  set_up();
  const long steps = atol(argv[2]);
  const double coupling = atof(argv[4]), t = atof(argv[5]);
  Modes field = sweep(START, coupling, (Modes){0}, 0, 0);

  const double start = omp_get_wtime();
  for (long k = 0; k < steps; k++) {
    field = sweep(FIRST, coupling, field, t / 6, t / 2);
    field = sweep(MIDDLE, coupling, field, t / 3, t / 2);
    field = sweep(MIDDLE, coupling, field, t / 3, t);
    field = sweep(LAST, coupling, field, t / 6, 0);
  }
  finish(argv[3], base, problem.n, steps, omp_get_wtime() - start);
}
