package mpi

import (
	"os"
	"strconv"
)

// aloneVariable, set to 1 in the environment, has each task run by itself.
const aloneVariable = "MOBGPU_ALONE"

// tasks returns how many copies of this process a launcher says that it started.
func tasks() int {
	if os.Getenv(aloneVariable) == "1" {
		return 1
	}
	// mpirun comes first, as it may run inside a Slurm step. SLURM_NTASKS would not
	// do: a batch script has it too, and runs once.
	for _, name := range []string{"OMPI_COMM_WORLD_SIZE", "PMI_SIZE", "SLURM_STEP_NUM_TASKS"} {
		if n, err := strconv.Atoi(os.Getenv(name)); err == nil && n > 0 {
			return n
		}
	}
	return 1
}
