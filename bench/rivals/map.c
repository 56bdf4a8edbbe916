// The Möbius map in OpenMP C. -DRATIONAL selects the rational update, and -DF32 float32.
//
//   map PROBLEM STEPS PHASES
//
// A step is one pass over tiles, vectorised by the compiler with glibc's libmvec, which
// also takes the next step's sums. The ATAN2 update keeps cos φ and sin φ beside φ, so
// that each is evaluated once a step.
#include <omp.h>
#include <tgmath.h>

#include "problem.h"

#ifdef F32
typedef float real;
#else
typedef double real;
#endif

#ifdef RATIONAL
enum { rational = 1 };
#else
enum { rational = 0 };
#endif

#define INLINE static inline __attribute__((always_inline))
#define TURN ((real)(2 * M_PI))

enum { TILE = 2048 };

typedef struct { double x, y; } Sum;
typedef struct { real x, y; } Point;

typedef struct {
  long first, count;
  Sum anchor;   // cosine ring: exp(ix) at the first oscillator
  Sum sums[3];  // of z, and on the cosine ring of z·cos x and z·sin x
  Sum below;    // square ring: of z over all earlier tiles
} Tile;

static Problem problem;
static Tile *tiles;
static long tile_count;
static real *phase, *re, *im, *next_re, *next_im, *omega, *spin_re, *spin_im;
static real offset_cos[TILE], offset_sin[TILE];  // positions relative to an anchor
static Point kappa;                              // (ε/2)·exp(−iα)
static Sum field[3];                             // by group, or the cosine ring's three terms

// q = κU·tanh(x)/x with x = |κU|, by as much of Lambert's fraction as x ≤ ½ needs.
INLINE Point gain(Point k, real ux, real uy) {
  real vx = k.x * ux - k.y * uy, vy = k.x * uy + k.y * ux, y = vx * vx + vy * vy;
#ifdef F32
  real g = (105 + 10 * y) / (105 + y * (45 + y));
#else
  real g = (135135 + y * (17325 + y * (378 + y))) / (135135 + y * (62370 + y * (3150 + y * 28)));
#endif
  return (Point){g * vx, g * vy};
}

// Turns the weights of cos x and sin x into those of the offset's cosine and sine.
INLINE Sum along(Sum a, Sum b, double c, double s) { return (Sum){a.x * c + b.x * s, a.y * c + b.y * s}; }

// Advances a tile, or with `moving` false only sums it. The square ring's field is in wx and wy.
INLINE void advance(const int model, const int moving, Tile *t, const real *wx, const real *wy) {
  const long at = t->first, count = t->count;
  const Sum mean = field[model == TWOGROUP && at >= problem.n1], a = t->anchor;
  const Sum by_cos = along(field[1], field[2], a.x, a.y), by_sin = along(field[1], field[2], -a.y, a.x);
  const real u0 = mean.x, v0 = mean.y, u1 = by_cos.x, v1 = by_cos.y, u2 = by_sin.x, v2 = by_sin.y;
  const Point k = kappa, common = gain(k, u0, v0);
  real *const phi = phase + at, *const old_x = re + at, *const old_y = im + at;
  real *const new_x = model == SQUARE && moving ? next_re + at : old_x;
  real *const new_y = model == SQUARE && moving ? next_im + at : old_y;
  const real *const w = omega + at, *const w_re = spin_re + at, *const w_im = spin_im + at;

  real sx = 0, sy = 0, cx = 0, cy = 0, dx = 0, dy = 0;
#pragma omp simd reduction(+ : sx, sy, cx, cy, dx, dy)
  for (long i = 0; i < count; i++) {
    const real c = old_x[i], s = old_y[i], oc = offset_cos[i], os = offset_sin[i];
    real qx = common.x, qy = common.y, x = c, y = s;
    if (model == COSINE || model == SQUARE) {
      const real ux = model == SQUARE ? wx[i] : u0 + u1 * oc + u2 * os;
      const real uy = model == SQUARE ? wy[i] : v0 + v1 * oc + v2 * os;
      qx = gain(k, ux, uy).x, qy = gain(k, ux, uy).y;
    }
    if (moving && rational) {
      // z′ = conj(z)·(z + q)²/|z + q|², and a Newton step back onto the circle.
      const real ax = c + qx, ay = s + qy, scale = 1 / (ax * ax + ay * ay);
      const real bx = ax * c + ay * s, by = ay * c - ax * s;
      x = (ax * bx - ay * by) * scale, y = (ax * by + ay * bx) * scale;
      if (model == GLOBAL) {
        const real turned = x * w_re[i] - y * w_im[i];
        y = x * w_im[i] + y * w_re[i], x = turned;
      }
      const real pull = (real)1.5 - (real)0.5 * (x * x + y * y);
      x *= pull, y *= pull;
    } else if (moving) {
      // |q| < 1 keeps the denominator positive, so atan serves for atan2.
      real p = phi[i] + 2 * atan((qy * c - qx * s) / (1 + qx * c + qy * s));
      if (model == GLOBAL) p += w[i];
      phi[i] = p -= TURN * rint(p * (1 / TURN));
      x = sin(p + TURN / 4), y = sin(p);  // cos(p) would become a scalar sincos
    }
    new_x[i] = x, new_y[i] = y, sx += x, sy += y;
    if (model == COSINE) cx += x * oc, cy += y * oc, dx += x * os, dy += y * os;
  }
  t->sums[0] = (Sum){sx, sy};
  t->sums[1] = along((Sum){cx, cy}, (Sum){dx, dy}, a.x, -a.y);
  t->sums[2] = along((Sum){cx, cy}, (Sum){dx, dy}, a.y, a.x);
}

// The sum of z over the oscillators before j, which may lie a turn either side of the ring.
static Sum sum_below(long j) {
  const long n = problem.n, turns = j < 0 ? -1 : j / n;
  j -= turns * n;
  const Sum total = tiles[tile_count].below, start = tiles[j / TILE].below;
  double x = start.x + turns * total.x, y = start.y + turns * total.y;
  for (long i = j / TILE * TILE; i < j; i++) x += re[i], y += im[i];
  return (Sum){x, y};
}

// Slides one part of the window's mean over a tile, and returns the mean that follows it.
static double slide(real *restrict means, double mean, const real *restrict z, const Tile *t) {
  const long n = problem.n, radius = problem.radius;
  const real weight = 1.0 / (2 * radius + 1);
  for (long done = 0, count; done < t->count; done += count) {
    const long in = (t->first + done + radius + 1) % n, out = (t->first + done - radius + n) % n;
    count = min(t->count - done, min(n - in, n - out));
    const real start = mean;
    real change = 0;
#pragma omp simd reduction(inscan, + : change)
    for (long i = 0; i < count; i++) {
      means[done + i] = start + weight * change;
#pragma omp scan exclusive(change)
      change += z[in + i] - z[out + i];
    }
    mean += weight * change;
  }
  return mean;
}

static void advance_square(Tile *t, const Tile *end) {
  const Sum head = sum_below(t->first + problem.radius + 1), tail = sum_below(t->first - problem.radius);
  double x = (head.x - tail.x) / (2 * problem.radius + 1), y = (head.y - tail.y) / (2 * problem.radius + 1);
  _Alignas(64) real wx[TILE], wy[TILE];
  for (; t < end; t++) {
    x = slide(wx, x, re, t), y = slide(wy, y, im, t);
    advance(SQUARE, 1, t, wx, wy);
  }
}

static void advance_share(long thread, long threads) {
  Tile *t = tiles + tile_count * thread / threads, *end = tiles + tile_count * (thread + 1) / threads;
  switch (problem.model) {
    case GLOBAL: for (; t < end; t++) advance(GLOBAL, 1, t, NULL, NULL); break;
    case TWOGROUP: for (; t < end; t++) advance(TWOGROUP, 1, t, NULL, NULL); break;
    case COSINE: for (; t < end; t++) advance(COSINE, 1, t, NULL, NULL); break;
    default: advance_square(t, end);
  }
}

static void find_field(void) {
  const long n = problem.n, n1 = problem.n1;
  Sum total[3] = {{0, 0}};
  for (Tile *t = tiles; t < tiles + tile_count; t++) {
    t->below = total[0];
    const int group = problem.model == TWOGROUP && t->first >= n1;
    for (int k = 0; k < (problem.model == COSINE ? 3 : 1); k++)
      total[k + group].x += t->sums[k].x, total[k + group].y += t->sums[k].y;
  }
  tiles[tile_count].below = total[0];
  if (problem.model == TWOGROUP) {
    field[0] = along(total[0], total[1], problem.p / n1, (1 - problem.p) / (n - n1));
    field[1] = along(total[0], total[1], (1 - problem.p) / n1, problem.p / (n - n1));
    return;
  }
  for (int k = 0; k < 3; k++) {
    const double weight = (k ? problem.b : 1) / n;
    field[k] = (Sum){weight * total[k].x, weight * total[k].y};
  }
}

static void step(int threads) {
  find_field();
  if (threads == 1) {
    advance_share(0, 1);
  } else {
#pragma omp parallel num_threads(threads)
    advance_share(omp_get_thread_num(), omp_get_num_threads());
  }
  if (problem.model == SQUARE) {
    real *const x = re, *const y = im;
    re = next_re, im = next_im, next_re = x, next_im = y;
  }
}

static void set_up(void) {
  const long n = problem.n;
  real **const arrays[] = {&phase, &re, &im, &next_re, &next_im, &omega, &spin_re, &spin_im};
  for (size_t k = 0; k < sizeof arrays / sizeof *arrays; k++) *arrays[k] = allocate(n * sizeof(real));
#pragma omp parallel for  // each thread touches its own pages first
  for (long j = 0; j < n; j++) {
    const double p = problem.phases[j], w = remainder(problem.omega[j], 2 * M_PI);
    phase[j] = p, next_re[j] = re[j] = cos(p), next_im[j] = im[j] = sin(p);
    omega[j] = w, spin_re[j] = cos(w), spin_im[j] = sin(w);
  }
  kappa = (Point){problem.epsilon / 2 * cos(problem.alpha), -problem.epsilon / 2 * sin(problem.alpha)};
  for (long i = 0; i < TILE; i++) offset_cos[i] = cos(2 * M_PI * i / n), offset_sin[i] = sin(2 * M_PI * i / n);

  tiles = allocate((n / TILE + 3) * sizeof(Tile));
  for (long at = 0; at < n; at += tiles[tile_count++].count) {
    const long end = problem.model == TWOGROUP && at < problem.n1 ? problem.n1 : n;
    const double x = 2 * M_PI * at / n - M_PI;
    tiles[tile_count] = (Tile){.first = at, .count = min(TILE, end - at), .anchor = {cos(x), sin(x)}};
    advance(COSINE, 0, &tiles[tile_count], NULL, NULL);
  }
}

int main(int argc, char **argv) {
  if (argc != 4) return fputs("usage: map PROBLEM STEPS PHASES\n", stderr), 2;
  problem = read_problem(argv[1]);
  set_up();
  const long steps = atol(argv[2]);
  const int threads = min(omp_get_max_threads(), tile_count);

  const double start = omp_get_wtime();
  for (long k = 0; k < steps; k++) step(threads);
  const double seconds = omp_get_wtime() - start;

  for (long j = 0; j < problem.n; j++) problem.phases[j] = rational ? atan2(im[j], re[j]) : phase[j];
  finish(argv[3], problem.phases, problem.n, steps, seconds);
}
