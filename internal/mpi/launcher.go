// Package mpi joins the processes that mpirun or srun started into one job. It
// links the system's MPI under the build tag mpi. Without the tag it only makes
// sure that the process is alone.
package mpi

import (
	"os"
	"strconv"

	"mobgpu/internal/cluster"
)

// AloneVariable, set to 1 in the environment, has each task run by itself.
const AloneVariable = "MOBGPU_ALONE"

// Job is this process's membership of a job.
type Job interface {
	cluster.Comm
	// Leave ends the membership. Every rank must call it, or one must abort.
	Leave()
	// Abort ends all the ranks at once. In a job of several it does not return.
	Abort(status int)
}

type alone struct{ cluster.Alone }

func (alone) Leave()    {}
func (alone) Abort(int) {}

// Tasks returns how many copies of this process a launcher says that it started.
func Tasks() int {
	if os.Getenv(AloneVariable) == "1" {
		return 1
	}
	names := []string{"OMPI_COMM_WORLD_SIZE", "PMI_SIZE", "SLURM_STEP_NUM_TASKS"}
	// A batch script has SLURM_NTASKS too, but runs once, as task 0 of no step.
	if task := os.Getenv("SLURM_PROCID"); os.Getenv("SLURM_STEP_ID") != "" || task != "" && task != "0" {
		names = append(names, "SLURM_NTASKS")
	}
	for _, name := range names {
		if n, err := strconv.Atoi(os.Getenv(name)); err == nil && n > 0 {
			return n
		}
	}
	return 1
}
