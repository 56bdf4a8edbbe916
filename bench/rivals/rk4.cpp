// The differential equation that the map replaces, by Boost.odeint's RK4 with OpenMP:
//
//   dφ/dt = ω + ε·Im(exp(−iα)·U·exp(−iφ))
//
//   rk4 PROBLEM STEPS PHASES DT
#include <omp.h>

#include <boost/numeric/odeint.hpp>
#include <boost/numeric/odeint/external/openmp/openmp.hpp>
#include <cmath>
#include <complex>
#include <vector>

#include "problem.h"

using State = std::vector<double>;
using Complex = std::complex<double>;

// The right-hand side: one pass for the sines, cosines and sums, and one for the rates.
class Kuramoto {
 public:
  explicit Kuramoto(const Problem &problem)
      : p(problem), kappa(p.epsilon * std::polar(1.0, -p.alpha)), c(p.n), s(p.n), ring_cos(p.n), ring_sin(p.n) {
    for (long j = 0; j < p.n; j++) {
      const double x = 2 * M_PI * j / p.n - M_PI;
      ring_cos[j] = std::cos(x), ring_sin[j] = std::sin(x);
    }
  }

  void operator()(const State &phi, State &rate, double) {
    if (p.model == GLOBAL) {
      pull<true>(rate, 0, p.n, mean(phi, 0, p.n));
    } else if (p.model == TWOGROUP) {
      const Complex first = mean(phi, 0, p.n1), second = mean(phi, p.n1, p.n);
      pull<false>(rate, 0, p.n1, p.p * first + (1 - p.p) * second);
      pull<false>(rate, p.n1, p.n, p.p * second + (1 - p.p) * first);
    } else if (p.model == COSINE) {
      cosine(phi, rate);
    } else {
      mean(phi, 0, p.n);
      square(rate);
    }
  }

 private:
  // std::cos beside std::sin would become a scalar sincos.
  void locate(const State &phi, long j) { c[j] = std::sin(phi[j] + M_PI / 2), s[j] = std::sin(phi[j]); }

  Complex mean(const State &phi, long first, long end) {
    double x = 0, y = 0;
#pragma omp parallel for simd reduction(+ : x, y)
    for (long j = first; j < end; j++) locate(phi, j), x += c[j], y += s[j];
    return Complex(x, y) / double(end - first);
  }

  template <bool spins>
  void pull(State &rate, long first, long end, Complex field) {
    const double x = (kappa * field).real(), y = (kappa * field).imag();
#pragma omp parallel for simd
    for (long j = first; j < end; j++) rate[j] = (spins ? p.omega[j] : 0) + y * c[j] - x * s[j];
  }

  void cosine(const State &phi, State &rate) {
    double x0 = 0, y0 = 0, x1 = 0, y1 = 0, x2 = 0, y2 = 0;
#pragma omp parallel for simd reduction(+ : x0, y0, x1, y1, x2, y2)
    for (long j = 0; j < p.n; j++) {
      locate(phi, j);
      x0 += c[j], x1 += c[j] * ring_cos[j], x2 += c[j] * ring_sin[j];
      y0 += s[j], y1 += s[j] * ring_cos[j], y2 += s[j] * ring_sin[j];
    }
    const Complex k = kappa / double(p.n), u = k * Complex(x0, y0);
    const Complex v = k * p.b * Complex(x1, y1), w = k * p.b * Complex(x2, y2);
    x0 = u.real(), y0 = u.imag(), x1 = v.real(), y1 = v.imag(), x2 = w.real(), y2 = w.imag();
#pragma omp parallel for simd
    for (long j = 0; j < p.n; j++)
      rate[j] = (y0 + y1 * ring_cos[j] + y2 * ring_sin[j]) * c[j] - (x0 + x1 * ring_cos[j] + x2 * ring_sin[j]) * s[j];
  }

  // Each thread sums one window, and slides it along its share.
  void square(State &rate) {
    const long n = p.n, width = 2 * p.radius + 1;
    const double kx = kappa.real() / width, ky = kappa.imag() / width;
#pragma omp parallel
    {
      const long thread = omp_get_thread_num(), threads = omp_get_num_threads();
      const long first = n * thread / threads, end = n * (thread + 1) / threads;
      long out = (first - p.radius + n) % n, in = (out + width) % n;
      double x = 0, y = 0;
      for (long j = out; j < min(out + width, n); j++) x += c[j], y += s[j];
      for (long j = 0; j < out + width - n; j++) x += c[j], y += s[j];
      for (long j = first; j < end; j++) {
        rate[j] = (kx * y + ky * x) * c[j] - (kx * x - ky * y) * s[j];
        x += c[in] - c[out], y += s[in] - s[out];
        if (++in == n) in = 0;
        if (++out == n) out = 0;
      }
    }
  }

  const Problem p;
  const Complex kappa;
  State c, s, ring_cos, ring_sin;
};

int main(int argc, char **argv) {
  if (argc != 5) return fputs("usage: rk4 PROBLEM STEPS PHASES DT\n", stderr), 2;
  const Problem problem = read_problem(argv[1]);
  const long steps = atol(argv[2]);
  const double dt = atof(argv[4]);

  namespace odeint = boost::numeric::odeint;
  omp_set_schedule(omp_sched_static, 0);  // odeint's loops ask for the run-time schedule
  odeint::runge_kutta4<State, double, State, double, odeint::openmp_range_algebra> stepper;
  Kuramoto system(problem);
  State phases(problem.phases, problem.phases + problem.n);
  stepper.do_step(std::ref(system), phases, 0, 0);  // allocates the stages, and moves nothing

  const double start = omp_get_wtime();
  for (long k = 0; k < steps; k++) stepper.do_step(std::ref(system), phases, k * dt, dt);
  finish(argv[3], phases.data(), problem.n, steps, omp_get_wtime() - start);
}
