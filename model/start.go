package model

import (
	"math"
	"strconv"
	"strings"

	"mobgpu/internal/base/param"
	"mobgpu/internal/base/usage"
)

// StartKind names a family of start states.
type StartKind string

// The start states. K, R and W are [Start.Parameter].
const (
	// Uniform phases are independent and uniform on the circle.
	Uniform StartKind = "uniform"
	// Sync sets every phase to 0.
	Sync StartKind = "sync"
	// Twisted sets φ_j = 2πKj/N. K = 1 is the splay state.
	Twisted StartKind = "twisted"
	// Cauchy is the splay state sent through z → (z + R)/(1 + Rz), with order parameter R.
	Cauchy StartKind = "cauchy"
	// Chimera needs groups. It has the first as Sync, and each of the others as Cauchy.
	Chimera StartKind = "chimera"
	// Bump sets φ_j = 6·r_j·exp(−W·x_j²), with r_j uniform on [−½, ½].
	Bump StartKind = "bump"
	// Given takes the phases from [Start.Phases].
	Given StartKind = "given"
)

const (
	defaultChimeraOrder = 0.7
	defaultBumpWidth    = 0.76
	startNames          = "uniform, sync, splay, twisted:K, cauchy:R, chimera[:R[:PHASE]] (with groups) or bump[:W]"
)

// Start is the state at step 0.
type Start struct {
	Kind      StartKind `json:"kind"`
	Parameter float64   `json:"parameter"`
	Phases    Series    `json:"-"`               // radians, for Given
	Ahead     float64   `json:"ahead,omitempty"` // for Chimera: the radians by which each later group leads the first
}

// ParseStart reads a start state as the command line spells it: "uniform",
// "sync", "splay", "twisted:K", "cauchy:R", "chimera[:R[:PHASE]]" or "bump[:W]".
func ParseStart(text string) (Start, error) {
	name, number, hasNumber := strings.Cut(text, ":")
	start := Start{Kind: StartKind(name)}
	switch start.Kind {
	case Uniform, Sync, "splay":
		if hasNumber {
			return Start{}, usage.Errorf("the start state %s takes no parameter: write just %q", name, name)
		}
		if name == "splay" {
			start = Start{Kind: Twisted, Parameter: 1}
		}
	case Twisted, Cauchy:
		if !hasNumber {
			return Start{}, usage.Errorf("the start state %s needs a parameter, as in twisted:2 or cauchy:0.5", name)
		}
	case Chimera:
		start.Parameter = defaultChimeraOrder
	case Bump:
		start.Parameter = defaultBumpWidth
	default:
		return Start{}, usage.Errorf("unknown start state %q: use %s", text, startNames)
	}
	if r, phase, hasPhase := strings.Cut(number, ":"); hasPhase && start.Kind == Chimera {
		var err error
		if start.Ahead, err = param.ParseAngle(phase); err != nil {
			return Start{}, usage.Errorf("the start state %q needs a phase after the second colon: %w", text, err)
		}
		number = r
	}
	if hasNumber {
		var err error
		if start.Parameter, err = strconv.ParseFloat(number, 64); err != nil {
			return Start{}, usage.Errorf("the start state %q needs a number after the colon", text)
		}
	}
	return start, nil
}

// String returns the start state as the command line spells it, or "given".
func (s Start) String() string {
	if s.Kind == Uniform || s.Kind == Sync || s.Kind == Given {
		return string(s.Kind)
	}
	text := string(s.Kind) + ":" + strconv.FormatFloat(s.Parameter, 'g', -1, 64)
	if s.Kind == Chimera && s.Ahead != 0 {
		text += ":" + strconv.FormatFloat(s.Ahead, 'g', -1, 64)
	}
	return text
}

func (s Start) validate(m Model) error {
	if s.Kind != Given && s.Phases != nil {
		return usage.Errorf("the start state %s does not use Phases: set Kind to Given", s)
	}
	switch s.Kind {
	case Uniform, Sync:
	case Twisted:
		if s.Parameter != math.Trunc(s.Parameter) || math.Abs(s.Parameter) > maxN {
			return usage.Errorf("the start state %s needs a whole number of twists, at most 2^40", s)
		}
	case Cauchy, Chimera:
		if !(s.Parameter >= 0 && s.Parameter <= 1) {
			return usage.Errorf("the start state %s needs an order parameter from 0 to 1", s)
		}
		if s.Kind == Chimera && len(m.Geometry().Groups) < 2 {
			return usage.Errorf("the start state chimera needs two groups or more: on a ring, bump leads to a chimera")
		}
		return param.CheckRange("the phase of the start state", s.Ahead, -maxScale, maxScale)
	case Bump:
		if !(s.Parameter >= 0) || math.IsInf(s.Parameter, 0) {
			return usage.Errorf("the start state %s needs a finite W of 0 or more", s)
		}
	case Given:
		return checkLength("start phases", s.Phases, m.N)
	default:
		return usage.Errorf("unknown start state %q: use %s", s.Kind, startNames)
	}
	return nil
}
