package data

import (
	"io"

	"github.com/apache/arrow/go/v15/parquet"
	"github.com/apache/arrow/go/v15/parquet/compress"
	"github.com/apache/arrow/go/v15/parquet/file"
	"github.com/apache/arrow/go/v15/parquet/schema"
)

const (
	rowGroupRows = 1 << 20
	writeBatch   = 1 << 12
)

// WriteParquet writes the table as Parquet: states as strings and measurements
// as doubles. It does not close w.
func WriteParquet(w io.Writer, t *Table) error {
	root, err := parquetSchema(t)
	if err != nil {
		return err
	}
	sink := &quietWriter{to: w}
	properties := parquet.NewWriterProperties(parquet.WithCompression(compress.Codecs.Snappy), parquet.WithStats(false))
	writer := file.NewParquetWriter(sink, root, file.WithWriterProps(properties))
	for start := 0; start < t.Rows && sink.err == nil; start += rowGroupRows {
		if err := writeRowGroup(writer.AppendRowGroup(), t, start, min(start+rowGroupRows, t.Rows)); err != nil {
			return err
		}
	}
	if err := writer.Close(); err != nil {
		return err
	}
	return sink.err
}

func parquetSchema(t *Table) (*schema.GroupNode, error) {
	fields := make(schema.FieldList, len(t.Variables))
	for v, variable := range t.Variables {
		if variable.States == nil {
			fields[v] = schema.NewFloat64Node(variable.Name, parquet.Repetitions.Required, -1)
			continue
		}
		node, err := schema.NewPrimitiveNodeLogical(variable.Name, parquet.Repetitions.Required, schema.StringLogicalType{}, parquet.Types.ByteArray, -1, -1)
		if err != nil {
			return nil, err
		}
		fields[v] = node
	}
	return schema.NewGroupNode("schema", parquet.Repetitions.Required, fields, -1)
}

func writeRowGroup(group file.SerialRowGroupWriter, t *Table, start, end int) error {
	for v := range t.Columns {
		chunk, err := group.NextColumn()
		if err != nil {
			return err
		}
		switch chunk := chunk.(type) {
		case *file.Float64ColumnChunkWriter:
			_, err = chunk.WriteBatch(t.Columns[v].Values[start:end], nil, nil)
		case *file.ByteArrayColumnChunkWriter:
			err = writeStates(chunk, t.Variables[v].States, &t.Columns[v], start, end)
		}
		if err != nil {
			return err
		}
	}
	return group.Close()
}

func writeStates(chunk *file.ByteArrayColumnChunkWriter, states []string, column *Column, start, end int) error {
	labels := make([]parquet.ByteArray, len(states))
	for code, state := range states {
		labels[code] = []byte(state)
	}
	batch := make([]parquet.ByteArray, writeBatch)
	for ; start < end; start += writeBatch {
		batch = batch[:min(writeBatch, end-start)]
		for i := range batch {
			batch[i] = labels[column.Code(start+i)]
		}
		if _, err := chunk.WriteBatch(batch, nil, nil); err != nil {
			return err
		}
	}
	return nil
}

// quietWriter keeps the first write error to itself, because Arrow panics on
// some and ignores others.
type quietWriter struct {
	to  io.Writer
	err error
}

func (q *quietWriter) Write(p []byte) (int, error) {
	if q.err == nil {
		_, q.err = q.to.Write(p)
	}
	return len(p), nil
}
