"""What a researcher would use instead of mobgpu."""
