package gpu

// BandwidthOfAny is [Bandwidth] without its refusal of the emulator.
func BandwidthOfAny(device int) (float64, error) {
	h, err := find(device)
	if err != nil {
		return 0, err
	}
	return h.bandwidth()
}
