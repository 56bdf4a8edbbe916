package main

import (
	"cmp"
	"encoding/json"
	"fmt"
	"io"
	"math"
	"slices"
	"strings"

	"github.com/urfave/cli/v2"

	"mobgpu/internal/base/usage"
	"mobgpu/internal/sim/setup"
	"mobgpu/model"
)

func theoryCommand() *cli.Command {
	return &cli.Command{
		Name: "theory", Usage: "print predictions for infinite N, or the properties of one map",
		Description: `Examples:
   mobgpu theory global --epsilon 0.3 --alpha 0    steady states and critical couplings
   mobgpu theory twogroup                          the chimera and its bifurcations
   mobgpu theory rotation --rho 0.4 --psi 1 --json`,
		Subcommands: []*cli.Command{
			theorySubcommand("global", "steady states and critical couplings, for Lorentzian frequencies", `
   mobgpu theory global --epsilon -2.8
   mobgpu theory global --epsilon 0.3 --alpha 0 --json`,
				theoryGlobal, theoryModelFlags("global", "epsilon", "alpha", "period", "noise", "omega0", "gamma")...),
			theorySubcommand("twogroup", "stationary chimeras, their multipliers and their bifurcations", `
   mobgpu theory twogroup --epsilon 0.1
   mobgpu theory twogroup --p 0.65 --from -2 --to 2 --json`,
				theoryTwoGroup, append(theoryModelFlags("twogroup", "epsilon", "alpha", "p"),
					option(aboutModel, "from", "look for bifurcations from this `ε`", "-0.5, or --epsilon if less"),
					option(aboutModel, "to", "look for bifurcations up to this `ε`", "0.5, or --epsilon if more"))...),
			theorySubcommand("ring", "the stationary chimera of the cosine ring", `
   mobgpu theory ring --epsilon 0.025`,
				theoryRing, theoryModelFlags("ring", "epsilon", "alpha", "kernel", "b")...),
			theorySubcommand("rotation", "the rotation number and fixed points of the map M(ρ, ψ)", `
   mobgpu theory rotation --rho 0.4 --psi pi/2`,
				theoryRotation,
				option(aboutModel, "rho", "contraction `ρ` = |q|, from 0 to below 1", "0.4"),
				option(aboutModel, "psi", "rotation `ψ` in radians; pi/2 works too", "1")),
			theorySubcommand("adler", "the map that solves dφ/dt = A·(λ − sin(φ − β)) over a time τ", `
   mobgpu theory adler --lambda 0.5 --tau 2
   mobgpu theory adler --amplitude 2 --lambda 1.5 --beta pi/4 --phi 1 --json`,
				theoryAdler,
				option(aboutModel, "amplitude", "amplitude `A` of the forcing", "1"),
				option(aboutModel, "lambda", "ratio `λ` of the bias to the amplitude; the phase locks for |λ| ≤ 1", "0.5"),
				option(aboutModel, "beta", "phase shift `β` in radians; pi/4 works too", "0"),
				option(aboutModel, "tau", "time `τ`", "1"),
				option(aboutModel, "phi", "start phase `φ` in radians", "0")),
		},
	}
}

// theoryAnswer is printed as JSON, or by its own method as text.
type theoryAnswer interface{ print(w io.Writer) }

func theorySubcommand(name, summary, examples string, answer func(*settings) (theoryAnswer, error), flags ...cli.Flag) *cli.Command {
	return &cli.Command{
		Name: name, Usage: summary, Description: "Examples:" + examples, Flags: append(flags, jsonFlag()),
		Action: func(c *cli.Context) error {
			if err := requireOneRank(c); err != nil {
				return err
			}
			result, err := answer(settingsOf(c))
			if err != nil { // the packages fail only on their parameters
				return usage.Errorf("%s", strings.NewReplacer("theory: ", "", "mobius: ", "").Replace(err.Error()))
			}
			return printResult(c, result, result.print)
		},
	}
}

// theoryModelFlags returns those of a model command's flags that its theory uses.
func theoryModelFlags(command string, names ...string) []cli.Flag {
	return slices.DeleteFunc(modelFlags(command), func(f cli.Flag) bool { return !slices.Contains(names, f.Names()[0]) })
}

func theoryModel(command string, s *settings) (model.Model, error) {
	spec, err := setup.Build(command, s.text, new(setup.Inputs))
	return spec.Model, cmp.Or(s.err, err)
}

// theoryComplex is a complex number that JSON spells as [re, im].
type theoryComplex complex128

func (z theoryComplex) MarshalJSON() ([]byte, error) {
	return json.Marshal([]float64{real(z), imag(z)})
}

func (z theoryComplex) String() string {
	if math.Abs(imag(z)) < 5e-7 {
		return fmt.Sprintf("%.6f", real(z))
	}
	return fmt.Sprintf("%.6f%+.6fi", real(z), imag(z))
}

func theoryStability(stable bool) string {
	if stable {
		return "stable"
	}
	return "unstable"
}
