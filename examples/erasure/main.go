// Erasure protects a file with a Reed-Solomon code, and restores it after shards
// are lost or damaged. It holds 64 KiB of each shard in memory at a time.
//
//	erasure protect [-data 10] [-parity 4] FILE DIRECTORY
//	erasure restore DIRECTORY FILE
//
// Protect makes the directory and writes the shards to it. Any -data of them are
// enough for restore. Neither command replaces anything that exists, and only
// the user may read what they write.
package main

import (
	"errors"
	"flag"
	"fmt"
	"io"
	"os"
	"slices"
)

var errUsage = errors.New(`usage:
	erasure protect [-data 10] [-parity 4] FILE DIRECTORY
	erasure restore DIRECTORY FILE
example:
	erasure protect -data 6 -parity 3 photos.tar shards
	erasure restore shards restored.tar`)

func main() {
	if err := run(os.Args[1:]); errors.Is(err, flag.ErrHelp) {
		fmt.Println(errUsage)
	} else if err != nil {
		fmt.Fprintln(os.Stderr, "erasure:", err)
		os.Exit(1)
	}
}

func run(args []string) error {
	if slices.ContainsFunc(args, func(s string) bool { return s == "-h" || s == "-help" || s == "--help" }) {
		return flag.ErrHelp
	}
	if len(args) == 3 && args[0] == "restore" {
		return restore(args[1], args[2])
	}
	if len(args) == 0 || args[0] != "protect" {
		return errUsage
	}
	flags := flag.NewFlagSet("protect", flag.ContinueOnError)
	flags.SetOutput(io.Discard)
	data, parity := flags.Int("data", 10, ""), flags.Int("parity", 4, "")
	if err := flags.Parse(args[1:]); err != nil {
		return fmt.Errorf("%w\n%w", err, errUsage)
	}
	if flags.NArg() != 2 {
		return errUsage
	}
	return protect(flags.Arg(0), flags.Arg(1), *data, *parity)
}
