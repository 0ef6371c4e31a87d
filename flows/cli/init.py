"""fxtail init"""

from importlib.resources import files
from pathlib import Path

from flows.cli import options
from fxtail.errors import InputError, file_error


def init(*, config: options.Config = None) -> int:
    """Write a commented fxtail.toml to start from.

    Example: `fxtail init`, then edit the file.
    """
    path = config or Path("fxtail.toml")
    try:
        with path.open("xb") as file:
            file.write((files("schemas") / "fxtail.toml").read_bytes())
    except FileExistsError:
        raise InputError(
            f"{path} exists, and is left as it is. Move it, or give --config."
        ) from None
    except OSError as error:
        raise file_error(error, f"Cannot write {path}: {error.strerror}. Give --config.") from None
    print(f"Wrote {path}. Take the # off the settings that you want, and then: fxtail run")
    return 0
