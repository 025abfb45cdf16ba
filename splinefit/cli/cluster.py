"""The Dask cluster that --scheduler names."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from splinefit.cli import terminal
from splinefit.errors import InputError, MissingExtraError


@contextmanager
def cluster(address: str | None) -> Iterator[Any]:
    """A client, or None if there is no address."""
    if address is None:
        yield None
        return
    try:
        from distributed import Client
    except ImportError:
        raise MissingExtraError.needed_for("--scheduler", "dask") from None
    try:
        if not address:  # Dask would start a cluster of its own.
            raise ValueError("the address is empty")
        client = Client(address, set_as_default=False)
    except (OSError, ValueError, TypeError) as error:
        raise InputError(
            f"cannot reach a Dask scheduler at {address!r} ({error}). Give the address that "
            "'dask scheduler' prints."
        ) from None
    with client:
        if not client.nthreads():
            terminal.note("The cluster has no workers yet. The fits will wait for one.")
        yield client
