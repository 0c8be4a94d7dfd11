"""The parts of a solve. Floating-point solvers propose here, and exact arithmetic decides."""
