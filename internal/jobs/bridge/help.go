package bridge

import (
	"fmt"
	"strings"

	"mobgpu/internal/jobs/question"
	"mobgpu/internal/sim/setup"
)

// Help returns the lists of keywords for the client's documentation, by the name of what takes them.
func Help() map[string]string {
	var models, questions []topic
	for _, family := range setup.Families() {
		models = append(models, topic{family, modelFlags(family)})
	}
	var summaries strings.Builder
	for _, q := range question.All() {
		questions = append(questions, topic{q.Name, q.Flags})
		fmt.Fprintf(&summaries, "%s: %s\n", q.Name, q.Summary)
	}
	return map[string]string{"Simulation": listKeywords(models), "theory": summaries.String() + "\n" + listKeywords(questions)}
}

type topic struct {
	name  string
	flags []setup.Flag
}

// listKeywords gives each flag once, with the topics that have it by its default there.
func listKeywords(topics []topic) string {
	type entry struct{ name, help string }
	var entries []entry
	defaults, owners := map[entry][]string{}, map[entry]map[string][]string{}
	for _, t := range topics {
		for _, f := range t.flags {
			if f.Foreign {
				continue
			}
			e := entry{keywordName(f), strings.ReplaceAll(f.Help, "`", "")}
			if f.ReadsFile {
				e.help += "; or an array"
			}
			if owners[e] == nil {
				entries, owners[e] = append(entries, e), map[string][]string{}
			}
			if owners[e][f.Default] == nil {
				defaults[e] = append(defaults[e], f.Default)
			}
			owners[e][f.Default] = append(owners[e][f.Default], t.name)
		}
	}
	var text strings.Builder
	for _, e := range entries {
		fmt.Fprintf(&text, "%s\n    %s\n", e.name, e.help)
		for _, value := range defaults[e] {
			if names := owners[e][value]; len(names) < len(topics) {
				fmt.Fprintf(&text, "    %s\n", strings.TrimSuffix("for "+strings.Join(names, ", ")+": "+value, ": "))
			} else if value != "" {
				fmt.Fprintf(&text, "    default: %s\n", value)
			}
		}
	}
	return text.String()
}
