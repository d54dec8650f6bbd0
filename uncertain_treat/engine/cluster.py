"""A connection to a dask.distributed scheduler, or a quick and clear reason why there is none."""

import socket
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any
from urllib.parse import urlsplit

from ..errors import InputError, quote

_TIMEOUT = 5  # seconds
_WAIT_FOR_WORKERS = 15


@contextmanager
def connect(address: str) -> Iterator[Any]:
    """A client, which joblib's dask backend then uses."""
    try:
        from distributed import Client
    except ImportError:
        cure = 'Install the extra "cluster": in the checkout, pip install ".[cluster]".'
        raise InputError(f"--scheduler needs dask.distributed, which is not installed. {cure}") from None
    try:
        parts = urlsplit(address if "://" in address else f"tcp://{address}")
        host, port = parts.hostname, parts.port
    except ValueError:
        host = port = None
    if not host or not port:
        raise InputError(f'--scheduler: {quote(address)} is not an address. Write it as "tcp://HOST:8786".')
    try:
        socket.create_connection((host, port), _TIMEOUT).close()  # dask would retry a closed port
        client = Client(address, timeout=_TIMEOUT)
    except Exception as error:  # whatever answers there may speak any protocol
        cure = "Start one with `dask scheduler`, and check its host and port."
        raise InputError(f"--scheduler: no dask scheduler answers at {address} ({error}). {cure}") from None
    with client:
        try:
            client.wait_for_workers(1, timeout=_WAIT_FOR_WORKERS)
        except TimeoutError:
            raise InputError(
                f"--scheduler: {address} has no workers. Start some with `dask worker {address}`."
            ) from None
        yield client
