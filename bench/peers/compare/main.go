// Compare times gfslice and its peers in turns, and writes the tables of
// docs/performance.md and the chart docs/performance.svg. Start it with make compare,
// which builds the programs that it runs.
package main

import (
	"errors"
	"flag"
	"fmt"
	"log"
	"os"
	"path/filepath"
	"runtime"
	"strings"

	"github.com/gfslice/gfslice/internal/isa"
)

func main() {
	bin := flag.String("bin", "", "the directory with peers, bench.test and peers.test")
	docs := flag.String("docs", "", "the directory with performance.md")
	rounds := flag.Int("rounds", 5, "how many times to take each figure; the best counts")
	flag.Parse()
	log.SetFlags(0)
	if err := compare(*bin, *docs, *rounds); err != nil {
		log.Fatal(err)
	}
}

func compare(bin, docs string, rounds int) error {
	path := filepath.Join(docs, "performance.md")
	page, err := os.ReadFile(path)
	if err != nil {
		return err
	}
	// Writing everything once with no figures shows which benchmarks are needed.
	r := newResults()
	if _, err := fillIn(string(page), tables(r)); err != nil {
		return err
	}
	chart(r)
	for round := range rounds {
		log.Printf("round %d of %d", round+1, rounds)
		if err := r.measure(bin); err != nil {
			return err
		}
	}
	sections := tables(r)
	sections["machine"] = fmt.Sprintf("The processor calls itself %q, and has %v. %s; the best of %d rounds.\n",
		isa.CPUName(), isa.Host(), runtime.Version(), rounds)
	text, err := fillIn(string(page), sections)
	if err != nil {
		return err
	}
	return errors.Join(os.WriteFile(path, []byte(text), 0o644), os.WriteFile(filepath.Join(docs, "performance.svg"), []byte(chart(r)), 0o644))
}

// fillIn replaces what lies between <!-- name --> and <!-- end --> for each section.
func fillIn(page string, sections map[string]string) (string, error) {
	const end = "<!-- end -->"
	for name, text := range sections {
		start := "<!-- " + name + " -->\n"
		before, rest, started := strings.Cut(page, start)
		_, after, ended := strings.Cut(rest, end)
		if !started || !ended {
			return "", fmt.Errorf("performance.md has no place for the section %q", name)
		}
		page = before + start + text + end + after
	}
	return page, nil
}
