// Command libmobgpu is the shared library behind the Python package, when it is built with cgo and
// -buildmode=c-shared. Run as a program, it prints the lists of keywords for that package's docstrings.
package main

import (
	"encoding/json"
	"log"
	"os"

	"mobgpu/internal/jobs/bridge"
)

func main() {
	if err := json.NewEncoder(os.Stdout).Encode(bridge.Help()); err != nil {
		log.Fatal(err)
	}
}
