package main

import (
	"fmt"

	"github.com/urfave/cli/v2"

	"mobgpu/internal/base/param"
	"mobgpu/internal/sim/engine"
	"mobgpu/internal/sim/setup"
)

// The sections of a command's help, which the library sorts by name.
const (
	aboutModel       = "1. Model"
	aboutFrequencies = "2. Natural frequencies"
	aboutRun         = "3. Run"
	aboutHardware    = "4. Hardware (never changes the result)"
	aboutOutput      = "5. Output"
)

// option is a flag with a value, which [settings] reads.
func option(category, name, help, byDefault string) *cli.StringFlag {
	return &cli.StringFlag{Category: category, Name: name, Usage: help, DefaultText: byDefault}
}

func toggle(category, name, help string) *cli.BoolFlag {
	return &cli.BoolFlag{Category: category, Name: name, Usage: help, DisableDefaultText: true}
}

// modelFlags returns the flags that [setup.Build] reads for a model command.
func modelFlags(family string) (flags []cli.Flag) {
	sections := map[param.Section]string{param.Model: aboutModel, param.Frequencies: aboutFrequencies, param.Run: aboutRun}
	for _, f := range setup.Flags(family) {
		if f.Switch {
			flag := toggle(sections[f.Section], f.Name, f.Help)
			flag.Hidden, flags = f.Foreign, append(flags, flag)
		} else {
			flag := option(sections[f.Section], f.Name, f.Help, f.Default)
			flag.Hidden, flags = f.Foreign, append(flags, flag)
		}
	}
	return flags
}

// hardwareFlags returns the flags that [buildHardware] reads.
func hardwareFlags() []cli.Flag {
	return []cli.Flag{
		option(aboutHardware, "backend", fmt.Sprintf("`auto|cpu|cuda`: auto takes a working GPU from N = %d on or for a large sweep, until the CPU proves faster; cuda never falls back", engine.SmallestForGPU), "auto"),
		option(aboutHardware, "device", "`NUMBER` of the GPU, as mobgpu devices lists them", "0, or one for each MPI rank"),
		option(aboutHardware, "threads", "`NUMBER` of CPU threads", "all cores"),
		option(aboutHardware, "isa", "CPU instructions: `auto|avx512|avx2|neon|portable`", "auto"),
	}
}

func jsonFlag() cli.Flag  { return toggle(aboutOutput, "json", "print the result as one JSON object") }
func quietFlag() cli.Flag { return toggle(aboutOutput, "quiet", "show no progress") }

func outFlags(what string) []cli.Flag {
	return []cli.Flag{
		option(aboutOutput, "out", "write "+what+" into the folder `DIR`", ""),
		toggle(aboutOutput, "force", "replace the results in a folder that is not empty"),
	}
}

// folderFlags returns the flags that a new run and a resumed one share.
func folderFlags(scheduleDefault string) []cli.Flag {
	return []cli.Flag{
		option(aboutOutput, "checkpoint-every", "`TIME|STEPS` between checkpoints, such as 30s or 10000", scheduleDefault),
		toggle(aboutOutput, "no-plots", "draw no figures"),
		jsonFlag(), quietFlag(),
	}
}

// buildHardware reads the [hardwareFlags].
func buildHardware(s *settings) (engine.Hardware, error) {
	var h engine.Hardware
	read(s, "backend", &h.Backend, param.ParseWord)
	read(s, "isa", &h.ISA, param.ParseWord)
	read(s, "threads", &h.Threads, param.ParseCount)
	if s.has("device") {
		h.Device = new(int)
		read(s, "device", h.Device, param.ParseCount)
	}
	if s.err != nil {
		return h, s.err
	}
	return h, h.Validate()
}
