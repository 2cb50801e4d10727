package bitslice

// matrixState holds what a field has prepared for matrix products.
type matrixState struct{}
