package bitslice

import "github.com/gfslice/gfslice/internal/engine"

// namedBasis returns the field of the given name, among those that are not in a
// power basis, and the name's standard spelling.
func namedBasis(string) (c engine.Config, name string, ok bool) { return c, "", false }

// basisNames lists the names that namedBasis knows.
func basisNames() []string { return nil }
