"""The compiled kernels as far as they need no torch: their library, their data, and timing."""
