// Linked into a program, this keeps FFTW's plans from run to run in the file WISDOM,
// since measuring them can take far longer than a timing.
#include "fftw.h"

__attribute__((constructor)) static void recall(void) {
  FFTW(init_threads)();                       // wisdom is refused unless the same solvers are known
  FFTW(import_wisdom_from_filename)(WISDOM);  // the first run has none
}

__attribute__((destructor)) static void remember(void) { FFTW(export_wisdom_to_filename)(WISDOM); }
