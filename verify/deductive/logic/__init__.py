"""First-order logic with finite sums, and the kernel that checks proofs in it."""
