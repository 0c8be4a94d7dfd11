"""The families of cutting planes that a certificate may use."""
