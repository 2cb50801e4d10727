// Package peers checks and times gfslice against other Go libraries. It is a
// module of its own, so that users of gfslice do not depend on them.
package peers
