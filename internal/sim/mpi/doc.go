// Package mpi joins the processes that mpirun or srun started into one job. It
// links the system's MPI under the build tag mpi. Without the tag it only makes
// sure that the process is alone.
package mpi
