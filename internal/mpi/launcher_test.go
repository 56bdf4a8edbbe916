package mpi

import (
	"strings"
	"testing"
)

func TestTasks(t *testing.T) {
	for environment, want := range map[string]int{
		"":                                      1,
		"OMPI_COMM_WORLD_SIZE=3":                3,
		"PMI_SIZE=4":                            4,
		"PMI_SIZE=many":                         1,
		"PMI_SIZE=4 MOBGPU_ALONE=1":             1,
		"PMI_SIZE=4 MOBGPU_ALONE=0":             4,
		"SLURM_NTASKS=8":                        1, // a batch script
		"SLURM_NTASKS=8 SLURM_STEP_NUM_TASKS=5": 5,
		"SLURM_STEP_NUM_TASKS=2 PMI_SIZE=8":     8, // mpirun, which has srun start one proxy on each node
	} {
		t.Run(environment, func(t *testing.T) {
			for _, name := range []string{"OMPI_COMM_WORLD_SIZE", "PMI_SIZE", "SLURM_STEP_NUM_TASKS", aloneVariable} {
				t.Setenv(name, "")
			}
			for setting := range strings.FieldsSeq(environment) {
				name, value, _ := strings.Cut(setting, "=")
				t.Setenv(name, value)
			}
			if got := tasks(); got != want {
				t.Errorf("got %d tasks, want %d", got, want)
			}
		})
	}
}
