// FFTW and libm in the working precision.
#pragma once

#include <fftw3.h>

#ifdef F32
typedef float real;
#define FFTW(name) fftwf_##name
#define MATH(name) name##f
#else
typedef double real;
#define FFTW(name) fftw_##name
#define MATH(name) name
#endif

typedef FFTW(complex) Complex;
