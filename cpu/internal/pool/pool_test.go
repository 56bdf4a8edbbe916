package pool

import (
	"testing"
	"time"
)

func TestEveryChunkRunsOnce(t *testing.T) {
	for _, size := range []int{1, 2, 7} {
		p := New(size)
		for round := range 300 {
			if round%100 == 0 {
				time.Sleep(5 * time.Millisecond) // lets the workers fall asleep
			}
			visits := make([]int, round%23)
			p.Run(len(visits), round%2 == 1, func(_, chunk int) { visits[chunk]++ })
			for chunk, count := range visits {
				if count != 1 {
					t.Fatalf("%d workers ran chunk %d of %d %d times", size, chunk, len(visits), count)
				}
			}
		}
		p.Close()
	}
}
