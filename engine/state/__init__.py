"""The arrays and structs that hold a run's state, which Python and the kernels share."""
