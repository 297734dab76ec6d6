// Package scoring turns a table into scored candidate parent sets, and a table
// with a DAG into a fitted network.
//
// Scores are natural logarithms, and higher is better. [Domains] gives them in
// fixed point, and the same integers for any number of threads, CPU or row
// order. For a score that is equal on equivalent DAGs (all but K2, BDs and
// fNML), their totals tie exactly.
package scoring
