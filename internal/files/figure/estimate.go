package figure

import (
	"fmt"
	"math"
	"strings"
)

// WithError spells an estimate for a label, to the second digit of its error but to at most six decimals.
func WithError(value, deviation float64) string {
	decimals := int(min(max(1-math.Floor(math.Log10(deviation)), 0), 6))
	return strings.ReplaceAll(fmt.Sprintf("%.*f ± %.*f", decimals, value, decimals, deviation), "-", "−")
}
