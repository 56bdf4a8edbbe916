package gputest

import (
	"cmp"
	"crypto/sha256"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"strings"
	"sync"
	"testing"

	"github.com/gofrs/flock"
	"golang.org/x/sys/cpu"
)

// Library returns a folder that holds the emulator as libcuda.so.1, for a child
// process's LD_LIBRARY_PATH. It builds it once for each state of its sources, in
// the user's cache. With no C++ compiler it skips the test, or fails it under CI.
func Library(t testing.TB) (dir string) {
	t.Helper()
	if runtime.GOOS != "linux" || runtime.GOARCH != "amd64" {
		t.Skip("SKIPPED: there is no GPU, and the emulator runs only on linux/amd64")
	}
	dir, err := buildOnce()
	if errors.Is(err, errNoCompiler) && os.Getenv("CI") == "" {
		warnOnce.Do(func() { warn(err) })
		t.Skip("SKIPPED:", err)
	}
	if err != nil {
		t.Fatal(err)
	}
	return dir
}

var (
	errNoCompiler = errors.New("the GPU emulator needs a C++20 compiler: install g++, or set CXX")

	buildOnce = sync.OnceValues(build)
	warnOnce  sync.Once

	// These are noted at the start, since tests may change folder and environment.
	startDir, _ = os.Getwd()
	cacheDir, _ = os.UserCacheDir()
)

// warn prefers the terminal, since "go test" hides the output of a package that passes.
func warn(cause error) {
	to := os.Stderr
	if terminal, err := os.OpenFile("/dev/tty", os.O_WRONLY, 0); err == nil {
		defer terminal.Close()
		to = terminal
	}
	fmt.Fprintln(to, "WARNING: the GPU tests are SKIPPED:", cause)
}

func build() (string, error) {
	command := strings.Fields(cmp.Or(strings.TrimSpace(os.Getenv("CXX")), "c++"))
	if _, err := exec.LookPath(command[0]); err != nil {
		return "", errNoCompiler
	}
	sources, err := findSources()
	if err != nil {
		return "", err
	}
	command = append(command, "@compile_flags.txt", "driver.cpp", "grid.cpp", "kernels.cpp")
	if cpu.X86.HasFMA {
		command = append(command, "-mfma")
	}
	key, err := digest(sources, command)
	if err != nil {
		return "", err
	}
	dir := filepath.Join(cmp.Or(cacheDir, os.TempDir()), "mobgpu", "emulator-"+key)
	return dir, compile(command, sources, filepath.Join(dir, libraryName))
}

// findSources returns cuda/emulator in the module under test.
func findSources() (string, error) {
	for dir := startDir; dir != filepath.Dir(dir); dir = filepath.Dir(dir) {
		sources := filepath.Join(dir, "cuda", "emulator")
		if _, err := os.Stat(sources); err == nil {
			return sources, nil
		}
	}
	return "", fmt.Errorf("no folder above %s holds cuda/emulator: run the tests inside the repository", startDir)
}

// digest covers the command, the emulator's sources and the kernels'.
func digest(sources string, command []string) (string, error) {
	hash := sha256.New()
	fmt.Fprintln(hash, command)
	for _, dir := range []string{sources, filepath.Dir(sources)} {
		entries, err := os.ReadDir(dir)
		if err != nil {
			return "", err
		}
		for _, entry := range entries {
			if entry.IsDir() || dir != sources && !strings.HasPrefix(filepath.Ext(entry.Name()), ".cu") {
				continue
			}
			content, err := os.ReadFile(filepath.Join(dir, entry.Name()))
			if err != nil {
				return "", err
			}
			fmt.Fprintf(hash, "%s %d\n%s", entry.Name(), len(content), content)
		}
	}
	return fmt.Sprintf("%.8x", hash.Sum(nil)), nil
}

// compile makes the library unless it exists. Test binaries take turns, and the
// file appears only when it is whole.
func compile(command []string, sources, library string) error {
	if err := os.MkdirAll(filepath.Dir(library), 0o755); err != nil {
		return err
	}
	lock := flock.New(library + ".lock")
	if err := lock.Lock(); err != nil {
		return err
	}
	defer lock.Close()
	if _, err := os.Stat(library); err == nil {
		return nil
	}
	compiler := exec.Command(command[0], append(command[1:], "-o", library+".part")...)
	compiler.Dir = sources
	if output, err := compiler.CombinedOutput(); err != nil {
		return fmt.Errorf("building the emulator: %w\n%s", err, output)
	}
	return os.Rename(library+".part", library)
}
