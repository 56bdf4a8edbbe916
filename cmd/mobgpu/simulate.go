package main

import (
	"io"
	"slices"
	"time"

	"github.com/urfave/cli/v2"

	"mobgpu/internal/base/usage"
	"mobgpu/internal/jobs/run"
)

const defaultCheckpointInterval = 5 * time.Minute

func modelCommands() []*cli.Command {
	return []*cli.Command{
		modelCommand("global", "simulate oscillators that all feel one mean field", `
   mobgpu global --epsilon 0.3 --alpha 0
   mobgpu global --omega-file frequencies.csv --noise 0.01 --out noisy`),
		modelCommand("twogroup", "simulate two groups, coupled more within than between", `
   mobgpu twogroup --n 1e5 --steps 20000
   mobgpu twogroup --n 1e5 --epsilon -0.06 --out breathing`),
		modelCommand("ring", "simulate a ring with a cosine or a square kernel", `
   mobgpu ring --n 1000000
   mobgpu ring --n 1e5 --frames 200 --velocity --out chimera
   mobgpu ring --kernel square --n 1000 --steps 20000`),
	}
}

func modelCommand(name, summary, examples string) *cli.Command {
	return &cli.Command{
		Name: name, Usage: summary, Description: "Examples:" + examples, Action: simulate,
		Flags: slices.Concat(modelFlags(name), hardwareFlags(), outFlags("arrays, figures and a checkpoint"), []cli.Flag{
			option(aboutModel, "jitter", "move each start phase at random by up to `RADIANS`, to let an unstable state break up", "0"),
			option(aboutOutput, "frames", "record the local order parameter `K` times, in spacetime.npy", ""),
			toggle(aboutOutput, "velocity", "record each oscillator's mean phase velocity, in velocity.npy"),
		}, folderFlags("5m")),
	}
}

func simulate(c *cli.Context) error {
	s := settingsOf(c)
	env, err := buildEnvironment(c, s)
	if err != nil {
		return err
	}
	in, err := openInputs(c.Context, s, env.Notice)
	if err != nil {
		return err
	}
	defer in.close()
	spec, err := buildSpec(c.Command.Name, s, in)
	if err != nil {
		return err
	}

	read(s, "jitter", &spec.Model.Jitter, parseAngle)
	read(s, "out", &env.Dir, parseWord)
	env.Force = c.Bool("force")
	spec.Checkpoints.Interval, spec.Velocity = defaultCheckpointInterval, c.Bool("velocity")
	read(s, "frames", &spec.Frames, parseCount)
	readFolderFlags(c, s, &spec)
	for _, name := range []string{"frames", "velocity", "checkpoint-every"} {
		if c.IsSet(name) && env.Dir == "" {
			s.fail(usage.Errorf("--%s writes into a run folder: add --out DIR", name))
		}
	}
	if s.err != nil {
		return s.err
	}
	r, err := run.Start(c.Context, spec, env)
	if err != nil {
		return err
	}
	in.close()
	return complete(c, r, env.Dir)
}

func buildEnvironment(c *cli.Context, s *settings) (run.Environment, error) {
	hardware, err := buildHardware(s)
	var said []string
	return run.Environment{
		Hardware: hardware, Comm: commOf(c),
		Notice: func(text string) {
			said = append(said, text)
			notice(c, text)
		},
		Said: func() []string { return said },
	}, err
}

func readFolderFlags(c *cli.Context, s *settings, spec *run.Spec) {
	read(s, "checkpoint-every", &spec.Checkpoints, parseSchedule)
	if c.IsSet("no-plots") {
		spec.NoPlots = c.Bool("no-plots")
	}
}

// complete executes a run, prints its summary and draws its figures.
func complete(c *cli.Context, r *run.Run, dir string) error {
	defer r.Close()
	bar := newProgress(c, "steps")
	summary, err := r.Execute(c.Context, bar.show)
	bar.clear()
	if err != nil || !commOf(c).Place().Leads() {
		return err
	}
	if err := printResult(c, summary, func(w io.Writer) { printSummary(w, summary, dir) }); err != nil {
		return err
	}
	return r.Draw()
}
