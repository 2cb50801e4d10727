// Gfslice is the command-line side of the gfslice library.
//
// Usage:
//
//	gfslice COMMAND [flags]
//
// Run "gfslice help" for the commands and "gfslice COMMAND -h" for their flags.
// The exit status is 0 on success, 1 on failure, 2 for a bad command line, and
// 130 after an interrupt that left no result.
package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"io"
	"maps"
	"os"
	"os/signal"
	"slices"
	"syscall"
)

// streams are the standard streams of one run, which tests replace.
type streams struct {
	in       io.Reader
	out, err io.Writer
}

// A command is one subcommand. Its context ends on the first Ctrl-C.
type command struct {
	summary string
	run     func(ctx context.Context, args []string, std streams) error
}

// commands is filled by the init function of each subcommand's file.
var commands = map[string]command{}

// A usageError is a mistake on the command line.
type usageError struct{ error }

func main() {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	context.AfterFunc(ctx, stop) // so that a second Ctrl-C ends the process at once
	os.Exit(run(ctx, os.Args[1:], streams{os.Stdin, os.Stdout, os.Stderr}))
}

// run runs a command line and returns the exit status.
func run(ctx context.Context, args []string, std streams) int {
	if len(args) == 0 {
		listCommands(std.err)
		return 2
	}
	name, args := args[0], args[1:]
	if slices.Contains([]string{"help", "-h", "-help", "--help"}, name) {
		if len(args) == 0 {
			listCommands(std.out)
			return 0
		}
		name, args = args[0], []string{"-h"}
	}
	c, ok := commands[name]
	if !ok {
		fmt.Fprintf(std.err, "gfslice: unknown command %q\n\n", name)
		listCommands(std.err)
		return 2
	}
	err := c.run(ctx, args, std)
	switch {
	case err == nil || errors.Is(err, flag.ErrHelp):
		return 0
	case errors.As(err, new(usageError)):
		fmt.Fprintf(std.err, "gfslice %s: %v\nRun 'gfslice %[1]s -h' for the flags and examples.\n", name, err)
		return 2
	case errors.Is(err, context.Canceled):
		fmt.Fprintf(std.err, "gfslice %s: interrupted\n", name)
		return 130
	}
	fmt.Fprintf(std.err, "gfslice: %v\n", err)
	return 1
}

func listCommands(w io.Writer) {
	fmt.Fprint(w, "Usage: gfslice COMMAND [flags]\n\nCommands:\n")
	for _, name := range slices.Sorted(maps.Keys(commands)) {
		fmt.Fprintf(w, "  %-6s  %s\n", name, commands[name].summary)
	}
	fmt.Fprint(w, "\nRun 'gfslice COMMAND -h' for its flags and examples.\n")
}

// parseFlags parses args, which must all be flags, into a set made with
// flag.ContinueOnError. On -h it prints usage and the flags to standard output.
// The caller returns any error as it is.
func parseFlags(flags *flag.FlagSet, args []string, usage string, std streams) error {
	flags.SetOutput(io.Discard)
	err := flags.Parse(args)
	switch {
	case errors.Is(err, flag.ErrHelp):
		fmt.Fprint(std.out, usage)
		heading := "\nFlags:\n"
		flags.VisitAll(func(*flag.Flag) { fmt.Fprint(std.out, heading); heading = "" })
		flags.SetOutput(std.out)
		flags.PrintDefaults()
		return err
	case err != nil:
		return usageError{err}
	case flags.NArg() > 0:
		return usageError{fmt.Errorf("unexpected argument %q", flags.Arg(0))}
	}
	return nil
}
