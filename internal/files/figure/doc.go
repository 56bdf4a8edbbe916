// Package figure draws publication figures from plain descriptions. A caller
// fills in a [Panel] for each plot and hands rows of them to [Save], which lays
// them out on a gonum/plot canvas and writes PNG, SVG or PDF. [SaveAnimation]
// writes a changing raster as a GIF.
//
// Legends, colour bars and the labels of reference lines lie outside the frame,
// so they never cover data. Any data can be drawn: a value that is not finite,
// or not positive on a log axis, is a gap.
//
// # Text
//
// Labels are Unicode. Write subscripts and superscripts as "R₁" and "10⁵", or in
// braces as "ε_{c}" and "e^{−γT}". Greek letters and lone Latin letters are taken
// for symbols and set in italics, but an x between digits is ×. Glyphs are drawn as
// outlines, so that they look the same in every format and need no font on the
// reader's machine. Text from a user goes through [Verbatim].
package figure
