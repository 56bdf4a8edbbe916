package host

import (
	"fmt"
	"strings"

	"mobgpu/internal/backend"
)

// Shortage words the end of a refusal, after "needs … of memory, but": what is
// free, the cures besides a lower n, and the override.
func Shortage(free int64, cures ...string) string {
	advice := strings.Join(append([]string{"lower n"}, cures...), ", or ")
	if override, _ := MemoryOverride(); override > 0 {
		return fmt.Sprintf("%s allows %s: raise it, or %s", MemoryVariable, Bytes(free), advice)
	}
	return fmt.Sprintf("%s is free: %s; if more can be had, set %s to that amount or to unlimited", Bytes(free), advice, MemoryVariable)
}

// Savings returns the changes to a plan that would make it fit at the same n:
// each one that is enough alone, or failing that several together.
func Savings(plan backend.Plan, fits func(*backend.Plan) bool) (cures []string) {
	var together []string
	leanest, enough := plan, false
	for _, saving := range []struct {
		advice string
		apply  func(*backend.Plan)
		helps  bool
	}{
		{"use precision 32", func(p *backend.Plan) { p.Single = true }, !plan.Single},
		{"use update atan2", func(p *backend.Plan) { p.Rational = false }, plan.Rational},
		{"leave out velocity", func(p *backend.Plan) { p.HasTravel = false }, plan.HasTravel},
	} {
		if !saving.helps {
			continue
		}
		changed := plan
		if saving.apply(&changed); fits(&changed) {
			cures = append(cures, saving.advice)
		}
		if !enough {
			saving.apply(&leanest)
			together, enough = append(together, saving.advice), fits(&leanest)
		}
	}
	if cures == nil && enough {
		return []string{strings.Join(together, " and ")}
	}
	return cures
}
