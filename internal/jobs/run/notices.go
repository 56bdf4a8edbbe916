package run

import "slices"

// noteSaid adds to the run's progress what was said while it was set up. A batch job
// loses standard error, and a resumed run does not read its input files again, so the
// checkpoint has to carry it.
func (r *Run) noteSaid() {
	if r.env.Said != nil {
		for _, text := range r.env.Said() {
			r.note(text)
		}
	}
}

// keepNotices has the run note all that it says from now on.
func (r *Run) keepNotices() {
	say := r.env.Notice
	r.env.Notice = func(text string) {
		r.note(text)
		say(text)
	}
}

func (r *Run) note(text string) {
	if !slices.Contains(r.progress.Notices, text) {
		r.progress.Notices = append(r.progress.Notices, text)
	}
}
