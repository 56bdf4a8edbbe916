package sweep

// The values of the table's column "trapped". The first two are those of a run's summary.
const (
	unstable  = "unstable"
	unknown   = "unknown"
	unchecked = "unchecked"
)

// traps returns the column "trapped" for the finished points at which it is not empty.
func (d *definition) traps(found results) map[int]string {
	traps := map[int]string{}
	for index, r := range found {
		switch {
		case r.Trapped == nil && identical(d.modelAt(d.values(d.point(index))...)):
			traps[index] = unchecked
		case r.Trapped != nil && *r.Trapped != "":
			traps[index] = *r.Trapped
		}
	}
	return traps
}
