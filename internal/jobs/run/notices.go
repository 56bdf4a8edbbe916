package run

import "slices"

// keepNotices adds to the run's progress what was said while it was set up, and
// from now on all that it says. A batch job loses standard error, and a resumed
// run does not read its input files again, so the checkpoint has to carry them.
func (r *Run) keepNotices() error {
	p, say := &r.progress, r.env.Notice
	keep := func(text string) {
		if !slices.Contains(p.Notices, text) {
			p.Notices = append(p.Notices, text)
		}
	}
	r.env.Notice = func(text string) {
		keep(text)
		say(text)
	}
	saved := len(p.Notices)
	if r.env.Said != nil {
		for _, text := range r.env.Said() {
			keep(text)
		}
	}
	// Ranks may have heard different things, and must all take part in a checkpoint.
	fresh := []int64{int64(len(p.Notices) - saved)}
	if err := r.env.Comm.Sum(fresh); err != nil || fresh[0] == 0 {
		return err
	}
	return r.checkpoint()
}
