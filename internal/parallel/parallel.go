// Package parallel spreads a job over goroutines without allocating.
package parallel

import "sync"

// A Job is work that splits into independent parts. To avoid an allocation,
// pass a pointer to a value that is already on the heap.
type Job interface {
	// Part does part i of n.
	Part(i, n int)
}

type order struct {
	job  Job
	i, n int
	done *sync.WaitGroup
}

// A go statement with arguments allocates a closure, so each goroutine starts
// bare and takes exactly one order from the channel.
var (
	orders = make(chan order, 64)
	groups sync.Pool
)

func work() {
	o := <-orders
	o.job.Part(o.i, o.n)
	o.done.Done()
}

// Run does the n parts of job at once, one of them on the calling goroutine,
// and returns when all are done.
func Run(job Job, n int) {
	if n <= 1 {
		job.Part(0, 1)
		return
	}
	done, ok := groups.Get().(*sync.WaitGroup)
	if !ok {
		done = new(sync.WaitGroup)
	}
	done.Add(n - 1)
	for i := 1; i < n; i++ {
		go work()
		orders <- order{job, i, n, done}
	}
	job.Part(0, n)
	done.Wait()
	groups.Put(done)
}

// Share returns the range of items, out of total, that part i of n takes.
func Share(total, i, n int) (from, to int) {
	size, extra := total/n, total%n
	return i*size + min(i, extra), (i+1)*size + min(i+1, extra)
}
