package driver

import "fmt"

// failure is a CUresult other than success.
type failure struct {
	call string
	code int
}

const (
	reinstall = "reinstall the NVIDIA driver"
	report    = `run "mobgpu verify" and report its output as a bug`
	checkGPU  = "check the GPU with nvidia-smi"
)

// explanations gives the cause and the cure for the results that a user may meet.
var explanations = map[int]struct{ cause, cure string }{
	1:   {"the driver refused an argument", report},
	2:   {"the GPU is out of memory", "close other programs that use it, or lower n"},
	3:   {"the driver could not start", checkGPU},
	34:  {"libcuda is the toolkit's stub, not a driver", "take the stubs folder off the library path"},
	46:  {"the GPU is busy or barred by its compute mode", "wait for it, or choose another device"},
	100: {"the NVIDIA driver finds no GPU", "check nvidia-smi and CUDA_VISIBLE_DEVICES"},
	101: {"the driver does not accept the device", "check CUDA_VISIBLE_DEVICES"},
	214: {"the GPU's memory has an uncorrectable error", checkGPU},
	218: {"the driver could not compile the kernels", report},
	221: {"the driver's PTX compiler is missing", reinstall},
	222: {"the driver is too old for the kernels", "update the NVIDIA driver"},
	223: {"the driver's PTX compiler is turned off", "unset CUDA_DISABLE_PTX_JIT"},
	700: {"a kernel used a bad address", report},
	702: {"the display's watchdog stopped a kernel", "use a GPU that drives no display, or lower n"},
	719: {"a kernel failed", report},
	802: {"the system is not ready", "start NVIDIA's fabric manager"},
	803: {"the driver's library and kernel module differ in version", "reboot, or " + reinstall},
	804: {"this GPU cannot use the forward-compatible driver", "take the compat folder off the library path"},
}

func (f failure) Error() string {
	e, known := explanations[f.code]
	if !known {
		e.cause, e.cure = "the NVIDIA driver failed", checkGPU
	}
	return fmt.Sprintf("%s (%s gave CUDA error %d): %s", e.cause, f.call, f.code, e.cure)
}

// ErrNoDevice is what a driver without a GPU reports.
var ErrNoDevice error = failure{"cuDeviceGetCount", 100}
