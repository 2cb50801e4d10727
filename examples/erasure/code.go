package main

import "github.com/gfslice/gfslice/bitslice"

// maxShards is the number of elements of the field.
const maxShards = 256

// interpolator returns the map from some shards, as many as hold data, to any
// others. At each position, shard i is the value at the element i of the one
// polynomial of least degree through the data. So the same map encodes and decodes.
func interpolator(to, from []int) (*bitslice.Transform, error) {
	f, err := bitslice.ParseField("rs")
	if err != nil {
		return nil, err
	}
	wanted, err := f.Vandermonde(points(to), len(from))
	if err != nil {
		return nil, err
	}
	known, err := f.Vandermonde(points(from), len(from))
	if err != nil {
		return nil, err
	}
	if err := known.Inverse(known); err != nil {
		return nil, err
	}
	return bitslice.NewTransform(wanted.Mul(wanted, known)), nil
}

func points(shards []int) []bitslice.Element {
	list := make([]bitslice.Element, len(shards))
	for i, shard := range shards {
		list[i] = bitslice.Element{uint64(shard)}
	}
	return list
}
