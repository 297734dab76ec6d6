// Package network is the vocabulary that the stages of bnpipe share: variables,
// graphs, scored candidate parent sets, prior knowledge and fitted networks,
// with what is defined on those alone.
//
// Variables are numbered from 0, in the order of the input's columns. Struct
// types here may gain fields, so write their literals with field names.
package network
