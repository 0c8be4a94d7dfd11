"""The verifier and the certificate checker."""
