"""What every reader shares: decoding, cells, and matching the fields of a file to the givens."""
