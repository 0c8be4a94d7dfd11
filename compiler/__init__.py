"""Names and types, data binding, the exact evaluator and the lowering. Imports no solver."""
