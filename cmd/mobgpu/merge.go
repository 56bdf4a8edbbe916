package main

import (
	"cmp"

	"github.com/urfave/cli/v2"

	"mobgpu/internal/jobs/sweep"
)

func mergeCommand() *cli.Command {
	return &cli.Command{
		Name: "merge", Usage: "join the shards of a sweep into sweep.csv and its figure", ArgsUsage: "DIR...",
		Description: `The table is that of the unsharded sweep, byte for byte. It goes into the first
DIR unless --out is given. If points are missing, merge names them and their
shards, writes nothing and exits with 1.

Examples:
   mobgpu merge diagram                          shards that shared a folder
   mobgpu merge part0 part1 part2 --out diagram  shards with a folder each`,
		Flags: sweepOutputFlags(),
		Action: func(c *cli.Context) error {
			s := settingsOf(c)
			options := readSweepOutput(c, s)
			if s.err != nil {
				return s.err
			}
			options.Dir = cmp.Or(options.Dir, c.Args().First())
			report, err := sweep.Merge(c.Context, c.Args().Slice(), options)
			if err != nil {
				return err
			}
			return printSweepReport(c, report)
		},
	}
}
