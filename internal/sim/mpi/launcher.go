package mpi

import (
	"os"
	"slices"
	"strconv"
)

// aloneVariable, set to 1 in the environment, has each task run by itself.
const aloneVariable = "MOBGPU_ALONE"

// launch is what the environment says of how this process was started.
type launch struct {
	tasks int  // the number of copies
	mpi   bool // they expect to meet through MPI
}

func thisLaunch() launch { return findLaunch(os.Args[1:], processes{os.DirFS("/proc")}) }

func findLaunch(args []string, running processes) launch {
	single := launch{tasks: 1}
	if os.Getenv(aloneVariable) == "1" {
		return single
	}
	// srun's variables, its PMI ones included, reach more than the tasks that it starts.
	byMpirun := anySet("OMPI_COMM_WORLD_SIZE", "MPI_LOCALNRANKS", "PALS_RANKID")
	if !byMpirun && anySet("SLURM_STEP_NUM_TASKS") && (asksForHelp(args) || running.inheritsStep()) {
		return single
	}
	// mpirun comes first, as it may run inside a Slurm step. SLURM_NTASKS would not
	// do: a batch script has it too, and runs once.
	tasks := 1
	for _, name := range []string{"OMPI_COMM_WORLD_SIZE", "PMI_SIZE", "SLURM_STEP_NUM_TASKS"} {
		if n, err := strconv.Atoi(os.Getenv(name)); err == nil && n > 0 {
			tasks = n
			break
		}
	}
	return launch{tasks, tasks > 1 || anySet("PMIX_RANK", "PMI_RANK", "PALS_RANKID")}
}

func anySet(variables ...string) bool {
	return slices.ContainsFunc(variables, func(name string) bool { return os.Getenv(name) != "" })
}

// asksForHelp reports whether a command line only prints the help or the version.
func asksForHelp(args []string) bool {
	return len(args) == 0 || slices.Contains([]string{"help", "h", "--version", "-v"}, args[0]) ||
		slices.Contains(args, "--help") || slices.Contains(args, "-h")
}
