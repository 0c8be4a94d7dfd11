"""The library's Python procedures: what the steps of the language cannot say."""
