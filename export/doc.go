// Package export writes networks, pictures, reports, samples and score files.
//
// The same input gives the same bytes on any machine, and a name of any
// spelling is written as text, never as syntax. Each function checks its input
// before it writes anything.
package export
