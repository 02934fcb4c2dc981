"""Python files that a bench file names."""

import hashlib
import sys
import traceback
from pathlib import Path
from types import ModuleType

from rbc_core.errors import InputError
from rbc_core.files.text import read_text


def load_module(path: Path) -> tuple[ModuleType, str]:
    """The module, and a digest of its text. Modules beside it can be imported while it loads."""
    source = read_text(path)
    digest = hashlib.sha256(source.encode()).hexdigest()
    module = ModuleType(f"rbclab_{path.stem}_{digest[:8]}")
    module.__file__, folder = str(path), str(path.absolute().parent)
    sys.modules[module.__name__] = module
    sys.path.append(folder)
    try:
        exec(compile(source, str(path), "exec", dont_inherit=True), module.__dict__)
    except (Exception, SystemExit) as error:
        cause = error.msg if isinstance(error, SyntaxError) else error
        raise InputError.at(
            path, line_in(path, error), f"cannot be loaded: {type(error).__name__}: {cause}"
        ) from None
    finally:
        sys.path.remove(folder)
    return module, digest


def line_in(file: Path, error: BaseException) -> int:
    """Where in this file the error arose, or last passed through."""
    if isinstance(error, SyntaxError) and error.filename == str(file):
        return error.lineno or 1
    frames = traceback.extract_tb(error.__traceback__)
    return next((frame.lineno for frame in reversed(frames) if frame.filename == str(file)), None) or 1
