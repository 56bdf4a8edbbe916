package main

import (
	"cmp"
	"fmt"
	"path/filepath"
	"slices"

	"github.com/urfave/cli/v2"

	"mobgpu/internal/figure"
	"mobgpu/internal/run"
	"mobgpu/internal/sweep"
	"mobgpu/internal/usage"
)

func resumeCommand() *cli.Command {
	return &cli.Command{
		Name: "resume", Usage: "finish or extend a run from its checkpoint", ArgsUsage: "DIR",
		Description: `The result has the bits of an unbroken run, on any hardware. An extended run
keeps its transient and the spacing of its frames.

Examples:
   mobgpu resume chimera
   mobgpu resume chimera --steps 10000 --backend cpu`,
		Flags: slices.Concat(
			[]cli.Flag{option(aboutRun, "steps", "the new `TOTAL` of steps", "as before")},
			hardwareFlags(), folderFlags("as before")),
		Action: resume,
	}
}

func resume(c *cli.Context) error {
	s := settingsOf(c)
	amend := func(spec *run.Spec) {
		read(s, "steps", &spec.Steps, parseCount)
		readFolderFlags(c, s, spec)
	}
	amend(new(run.Spec)) // finds bad flags before the folder is touched
	env, err := buildEnvironment(c, s)
	if err != nil {
		return err
	}
	env.Dir = cmp.Or(c.Args().First(), ".")
	if filepath.Base(env.Dir) == "checkpoint.npz" {
		env.Dir = filepath.Dir(env.Dir)
	}
	if sweep.IsFolder(env.Dir) {
		return usage.Errorf("%s holds a sweep, not a run: give the sweep's command again to finish it; sweep.json has it", env.Dir)
	}
	r, err := run.Resume(c.Context, env, amend)
	if err != nil {
		return err
	}
	return complete(c, r, env.Dir)
}

func formatFlag() cli.Flag { return option(aboutOutput, "format", "figures as `png|svg|pdf`", "png") }

func readFormat(c *cli.Context) (string, error) {
	format := cmp.Or(c.String("format"), "png")
	return format, usage.Mark(figure.CheckFormat(format))
}

func plotCommand() *cli.Command {
	return &cli.Command{
		Name: "plot", Usage: "draw a run's or a sweep's figures again", ArgsUsage: "DIR",
		Description: "Example:\n   mobgpu plot chimera --format pdf",
		Flags:       []cli.Flag{formatFlag()},
		Action: func(c *cli.Context) error {
			format, err := readFormat(c)
			if err = cmp.Or(err, requireOneRank(c)); err != nil {
				return err
			}
			dir, plot := c.Args().First(), run.Plot
			if sweep.IsFolder(dir) {
				plot = func(dir, format string) ([]string, error) { return sweep.Plot(dir, "", format) }
			}
			files, err := plot(dir, format)
			for _, file := range files {
				fmt.Fprintln(c.App.Writer, file)
			}
			return err
		},
	}
}
