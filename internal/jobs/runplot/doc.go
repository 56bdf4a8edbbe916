// Package runplot draws the figures of a run folder.
//
// Files are streamed in chunks and reduced to about as many values as a figure
// can show, so memory does not grow with the number of oscillators, steps or
// frames. Curves keep their extremes as a band, and clouds become histograms.
package runplot
