package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"maps"
	"os"
	"slices"
	"strings"
	"time"

	"github.com/urfave/cli/v2"

	"mobgpu/internal/base/usage"
	"mobgpu/internal/jobs/run"
	"mobgpu/internal/jobs/sweep"
)

const (
	aboutSweep = "0. Sweep"
	// sweepSaveInterval bounds the finished work that a killed --continue repeats.
	sweepSaveInterval = 2 * time.Second
)

func sweepCommand() *cli.Command {
	return &cli.Command{
		Name: "sweep", Usage: "run a model over one or two parameters, and draw the theory over the results",
		Description: `Writes sweep.csv, and a bifurcation diagram or a heat map. The same command
finishes a sweep that was killed.

Examples:
   mobgpu sweep global --n 1e5 --vary epsilon=-6:3:46 --out diagram
   mobgpu sweep global --help               the flags, and more examples`,
		Subcommands: []*cli.Command{
			sweepModelCommand("global", `
   mobgpu sweep global --n 1e5 --vary epsilon=-6:3:46 --out diagram
   mobgpu sweep global --n 1e4 --vary epsilon=-4:-2:41 --continue both --out hysteresis
   mobgpu sweep global --epsilon 0.1 --sampling random --vary n=1e2:1e5:7:log --seeds 8 --out scaling
   mobgpu sweep global --n 2000 --vary epsilon=-6:3:37 --vary alpha=0:pi/2:16 --out plane`),
			sweepModelCommand("twogroup", `
   mobgpu sweep twogroup --n 2000 --steps 20000 --vary epsilon=-0.4:0.3:36 --out chimeras`),
			sweepModelCommand("ring", `
   mobgpu sweep ring --n 1e4 --vary alpha=1.2:pi/2:20 --out lag
   mobgpu sweep ring --kernel square --n 1000 --vary radius=50:250:9 --seeds 24 --shard 0/3 --out heads`),
			mergeCommand(),
		},
	}
}

func sweepModelCommand(name, examples string) *cli.Command {
	return &cli.Command{
		Name: name, Usage: "sweep the " + name + " model", Description: "Examples:" + examples, Action: runSweep,
		Flags: slices.Concat([]cli.Flag{
			&cli.StringSliceFlag{
				Category: aboutSweep, Name: "vary",
				Usage: "`NAME=FROM:TO:COUNT[:log]` gives a numeric flag COUNT values, both ends included; once or twice",
			},
			option(aboutSweep, "seeds", "run each point with `K` seeds, counted from --seed", "1"),
			option(aboutSweep, "continue", "carry the state along the first --vary: `up|down|both`", ""),
			option(aboutSweep, "jitter", "move each phase at random by up to `RADIANS`: at each point's start, or with --continue between points", "0"),
			option(aboutSweep, "shard", "run only part `I/K` of the sweep, with 0 ≤ I < K; then see mobgpu merge", "a Slurm array's task, or 0/1"),
		}, modelFlags(name), hardwareFlags(), sweepOutputFlags(), []cli.Flag{quietFlag()}),
	}
}

// sweepOutputFlags returns the flags that [readSweepOutput] reads.
func sweepOutputFlags() []cli.Flag {
	return append(outFlags("sweep.csv and a figure"), formatFlag(), toggle(aboutOutput, "no-plots", "draw no figure"), jsonFlag())
}

func readSweepOutput(c *cli.Context, s *settings) sweep.Options {
	o := sweep.Options{Force: c.Bool("force"), Notice: func(text string) { notice(c, text) }}
	s.fail(requireOneRank(c))
	read(s, "out", &o.Dir, parseWord)
	format, err := readFormat(c)
	if s.fail(err); !c.Bool("no-plots") {
		o.Figure = format
	}
	return o
}

func readSweepOptions(c *cli.Context, s *settings) (o sweep.Options, err error) {
	o = readSweepOutput(c, s)
	o.SaveEvery = sweepSaveInterval
	if o.Dir == "" {
		s.fail(usage.Errorf("a sweep writes into a folder: add --out DIR"))
	}
	if read(s, "shard", &o.Shard, sweep.ParseShard); !s.has("shard") {
		o.Task, err = sweep.SlurmTask(os.Getenv)
		s.fail(err)
	}
	o.Hardware, err = buildHardware(s)
	return o, err
}

func runSweep(c *cli.Context) error {
	s := settingsOf(c)
	grid := readSweepGrid(c, s)
	options, err := readSweepOptions(c, s)
	if err != nil {
		return err
	}
	in, err := openInputs(c.Context, s, func(text string) {
		options.InputNotices = append(options.InputNotices, text)
		notice(c, text)
	})
	if err != nil {
		return err
	}
	defer in.close()
	plan, err := sweep.NewPlan(grid, spellSweep(c, s), func(varied map[string]string) (run.Spec, error) {
		point := &settings{text: maps.Clone(s.text)}
		maps.Copy(point.text, varied)
		return buildSpec(c.Command.Name, point, in)
	})
	if err != nil {
		return err
	}

	bar := newProgress(c, "points")
	options.Progress = bar.show
	options.Notice = func(text string) { bar.clear(); notice(c, text) }
	report, err := sweep.Run(c.Context, plan, options)
	bar.clear()
	if errors.Is(err, context.Canceled) {
		return fmt.Errorf("%w with %d of %d points finished: the same command goes on from there", errInterrupted, report.Finished, report.Points)
	} else if err != nil {
		return err
	}
	return printSweepReport(c, report)
}

// spellSweep returns the command, with only the flags that shape its results.
func spellSweep(c *cli.Context, s *settings) string {
	words := []string{"mobgpu sweep", c.Command.Name}
	add := func(name, value string) {
		if strings.ContainsAny(value, " *") {
			value = "'" + value + "'"
		}
		words = append(words, "--"+name, value)
	}
	for _, text := range c.StringSlice("vary") {
		add("vary", text)
	}
	for _, flag := range c.Command.Flags {
		if f, ok := flag.(*cli.StringFlag); ok && s.has(f.Name) && f.Name != "shard" && f.Category != aboutHardware && f.Category != aboutOutput {
			add(f.Name, s.text[f.Name])
		}
	}
	return strings.Join(words, " ")
}

func printSweepReport(c *cli.Context, r sweep.Report) error {
	return printResult(c, r, func(w io.Writer) {
		if r.Shard != "" {
			row(w, "shard", "%s", r.Shard)
		}
		row(w, "points", "%d of %d finished, %d of them computed now", r.Finished, r.Points, r.Computed)
		if r.Trapped > 0 {
			row(w, "trapped", "%d, in states that are unstable or not known to be stable", r.Trapped)
		}
		for i, file := range r.Files {
			row(w, []string{"table", "figure"}[i], "%s", file)
		}
		if r.Shard != "" {
			row(w, "next", "`mobgpu merge %s` once every shard has finished, with their folders too if they differ", r.Dir)
		}
	})
}
