"""The error that a user's own input causes."""

from pathlib import Path


class InputError(Exception):
    """A file or option that cannot be used. Commands print it without a traceback and exit with 2."""

    @classmethod
    def at(cls, path: Path | str, place: int | str | None, cause: str) -> "InputError":
        """`place` is a line number, or the name of an entry."""
        if isinstance(place, int):
            return cls(f"{path}:{place}: {cause}")
        return cls(f"{path}: {place}: {cause}" if place else f"{path}: {cause}")
