"""What triwave raises, and its kind of warning."""


class _KeyedError(Exception):
    def __init__(self, reason: str, key: str = "") -> None:
        # The host names the flags of its command line, for which Python has arguments.
        key = key.removeprefix("--vary ")
        key = key[2:].replace("-", "_") if key.startswith("--") else key
        reason = reason.replace("with --force", "with overwrite=True")
        super().__init__(reason, key)
        self.reason = reason
        self.key = key

    def __str__(self) -> str:
        return f"{self.key}: {self.reason}" if self.key else self.reason


class InputError(_KeyedError, ValueError):
    """The input can be mended. `key` is the dotted key or the argument at fault, or empty, and `reason` the rest."""

    __module__ = "triwave"


class RunError(_KeyedError, RuntimeError):
    """The run failed, or its files could not be written."""

    __module__ = "triwave"


class TriwaveWarning(UserWarning):
    """Something may make the numbers wrong."""

    __module__ = "triwave"
