package bitslice

// sliceState holds what a field has prepared for the functions on plain slices.
type sliceState struct{}

// sliceTransform holds what a Transform has prepared for ApplySlices.
type sliceTransform struct{}
