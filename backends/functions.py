"""Python functions that specs may call: the library's own, and those that a user registers."""


def registered_names() -> set[str]:
    return set()
