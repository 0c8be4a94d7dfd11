"""The plain solve: incumbent, branch and bound, and the MIP driver."""
