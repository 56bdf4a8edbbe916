package main

import (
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
			theorySubcommand("global", "critical couplings and, for Lorentzian frequencies, steady states", `
   mobgpu theory global --epsilon -2.8
   mobgpu theory global --epsilon 0.3 --alpha 0 --json
   mobgpu theory global --omega-dist gaussian --gamma 0.5 --alpha 0`,
				ofModel(theoryGlobal), theoryModelFlags("global", "noise", "omega-dist", "omega0", "gamma", "harmonic", "forcing", "forcing-frequency")...),
			theorySubcommand("twogroup", "stationary chimeras, their multipliers and their bifurcations", `
   mobgpu theory twogroup --epsilon 0.1
   mobgpu theory twogroup --p 0.65 --from -2 --to 2 --json`,
				ofModel(theoryTwoGroup), append(theoryModelFlags("twogroup", "p"),
					option(aboutModel, "from", "look for bifurcations from this `ε`", "-0.5, or --epsilon if less"),
					option(aboutModel, "to", "look for bifurcations up to this `ε`", "0.5, or --epsilon if more"))...),
			theorySubcommand("ring", "the stationary chimera of the cosine ring", `
   mobgpu theory ring --epsilon 0.025`,
				ofModel(theoryRing), theoryModelFlags("ring", "kernel", "b", "harmonic")...),
			theorySubcommand("groups", "each group's R in the long run, for Lorentzian frequencies", `
   mobgpu theory groups --matrix "0.6,0.3,0.1;-0.2,0.7,0.2;0.4,0,0.5" --alpha 0.3 --omega0 0,0.05,-0.05 --gamma 0.02,0.05,0.1
   mobgpu theory groups --omega0 -0.2,0.2 --epsilon 0.35 --alpha 0 --json`,
				ofModel(theoryGroups), theoryModelFlags("groups", "matrix", "lags", "sizes", "omega0", "gamma", "init", "harmonic", "forcing", "forcing-frequency")...),
			theorySubcommand("rotation", "the rotation number and fixed points of the map M(ρ, ψ)", `
   mobgpu theory rotation --rho 0.4 --psi pi/2`,
				ofMap(theoryRotation),
				option(aboutModel, "rho", "contraction `ρ` = |q|, from 0 to below 1", "0.4"),
				option(aboutModel, "psi", "rotation `ψ` in radians; pi/2 works too", "1")),
			theorySubcommand("adler", "the map that solves dφ/dt = A·(λ − sin(φ − β)) over a time τ", `
   mobgpu theory adler --lambda 0.5 --tau 2
   mobgpu theory adler --amplitude 2 --lambda 1.5 --beta pi/4 --phi 1 --json`,
				ofMap(theoryAdler),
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

type theoryQuestion func(*cli.Context) (theoryAnswer, error)

func theorySubcommand(name, summary, examples string, answer theoryQuestion, flags ...cli.Flag) *cli.Command {
	return &cli.Command{
		Name: name, Usage: summary, Description: "Examples:" + examples, Flags: append(flags, jsonFlag()),
		Action: func(c *cli.Context) error {
			if err := requireOneRank(c); err != nil {
				return err
			}
			result, err := answer(c)
			if err != nil { // the packages fail only on their parameters
				return usage.Errorf("%s", strings.NewReplacer("theory: ", "", "mobius: ", "").Replace(err.Error()))
			}
			return printResult(c, result, result.print)
		},
	}
}

// theoryModelFlags returns those of a model command's flags that its theory uses: the
// ones that all take, and some more.
func theoryModelFlags(command string, more ...string) []cli.Flag {
	names := append([]string{"epsilon", "alpha", "period", "coupling", "order"}, more...)
	return slices.DeleteFunc(modelFlags(command), func(f cli.Flag) bool { return !slices.Contains(names, f.Names()[0]) })
}

// ofModel asks about the model that a subcommand's flags and files describe.
func ofModel(answer func(model.Model, *settings) (theoryAnswer, error)) theoryQuestion {
	return func(c *cli.Context) (theoryAnswer, error) {
		s := settingsOf(c)
		if s.err != nil {
			return nil, s.err
		}
		in, err := setup.OpenInputs(c.Context, c.Command.Name, s.text, func(text string) { notice(c, text) })
		if err != nil {
			return nil, err
		}
		defer in.Close()
		spec, err := setup.Build(c.Command.Name, s.text, in)
		if err != nil {
			return nil, err
		}
		return answer(spec.Model, s)
	}
}

// ofMap asks about one map, which has flags of its own.
func ofMap(answer func(*settings) (theoryAnswer, error)) theoryQuestion {
	return func(c *cli.Context) (theoryAnswer, error) { return answer(settingsOf(c)) }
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

// multiplierCap is where the packages cut off a multiplier that would overflow.
const multiplierCap = 1e308

func theoryMultiplier(x float64) string {
	if x >= multiplierCap {
		return fmt.Sprintf("above %g", multiplierCap)
	}
	return fmt.Sprintf("%.6g", x)
}
