"""Reaching a Dask cluster, or starting one, and checking that it can run trials."""

import asyncio
import logging
import sys
import warnings
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, contextmanager, suppress
from importlib.machinery import ModuleSpec
from typing import Any

import distributed

from tabuaco._version import __version__
from tabuaco.errors import TabuacoError, log

LOOPBACK = "127.0.0.1"


class ClusterError(TabuacoError):
    """The cluster is at fault, and no trial."""


class _Client(distributed.Client):  # type: ignore[misc]
    def __del__(self) -> None:
        """Dask's own waits, and then prints a traceback, if the connection was never made."""


@contextmanager
def connected_client(address: str | None, cores: int, timeout: int) -> Iterator[Any]:
    with ExitStack() as stack:
        for handler in logging.getLogger("distributed").handlers:
            stack.callback(handler.setLevel, handler.level)
            handler.setLevel(logging.CRITICAL)  # its tracebacks would bury our one-line errors
        target = address or stack.enter_context(_local_cluster(cores))
        mismatch = _other_dask(address, timeout) if address else None
        try:
            client = _client_of(target, timeout, quiet=bool(mismatch))
            stack.callback(_close, client)
            _check_installation(client, timeout)
            if mismatch:
                log.warning("%s, which Dask does not promise to work", mismatch)
            yield client
        except ClusterError as error:
            if mismatch:
                raise ClusterError(f"{mismatch}; install the same on all ({error})") from error
            raise


def ask(client: Any, question: str, timeout: int) -> dict[str, Any]:
    """The scheduler's answer by worker. One that is out of reach has no workers."""
    try:
        return dict(client.sync(getattr(client.scheduler, question), callback_timeout=timeout))
    except Exception:
        return {}


def failure(cause: BaseException | str) -> ClusterError:
    if isinstance(cause, distributed.KilledWorker):
        cause = "one batch of trials killed every worker that tried it"
    elif isinstance(cause, BaseException):
        first_line = str(cause).partition("\n")[0]
        cause = f"{type(cause).__name__}: {first_line}"
    return ClusterError(f"the Dask cluster failed: {cause}")


@contextmanager
def _local_cluster(workers: int) -> Iterator[Any]:
    # A new process runs the user's script again, and so the sweep, unless it bears this name.
    # Workers need nothing from it: its solvers travel by value.
    main = sys.modules["__main__"]
    own_spec, main.__spec__ = getattr(main, "__spec__", None), ModuleSpec("__main__", None)
    try:
        with distributed.LocalCluster(
            n_workers=workers,
            threads_per_worker=1,
            memory_limit=0,  # else each pauses at its share, however much memory is free
            # Without these addresses, Dask's status pages would listen on every interface.
            host=LOOPBACK,
            dashboard_address=f"{LOOPBACK}:0",
            worker_dashboard_address=f"{LOOPBACK}:0",
            silence_logs=logging.CRITICAL,
        ) as cluster:
            yield cluster
    finally:
        main.__spec__ = own_spec


def _other_dask(address: str, timeout: int) -> str | None:
    """Asked without a client, which another version may not even let connect."""

    async def versions() -> dict[str, Any]:
        security = distributed.Security().get_connection_args("client")
        async with distributed.rpc(address, timeout=timeout, connection_args=security) as scheduler:
            own = await scheduler.versions()
            workers = await scheduler.broadcast(msg={"op": "versions"}, on_error="ignore")
        return {"the scheduler": own} | {f"worker {name}": v for name, v in workers.items()}

    try:
        with ThreadPoolExecutor(1) as thread:  # a notebook has a loop running in this one
            found = thread.submit(asyncio.run, asyncio.wait_for(versions(), 2 * timeout)).result()
    except Exception as error:
        raise ClusterError(
            f"no Dask scheduler answers at backend.address={address} ({error})"
        ) from error
    for place, installed in found.items():
        if (theirs := installed["packages"]["distributed"]) != distributed.__version__:
            return f"the Dask version is {distributed.__version__} here but {theirs} on {place}"
    return None


def _client_of(target: Any, timeout: int, quiet: bool) -> Any:
    try:
        with warnings.catch_warnings(action="ignore" if quiet else None):
            return _Client(target, timeout=timeout, set_as_default=False)
    except Exception as error:
        raise failure(error) from error


def _check_installation(client: Any, timeout: int) -> None:
    def installed_version() -> str:  # nested, so that it travels by value
        try:
            return str(__import__("tabuaco.runner.worker").__version__)
        except Exception as error:
            return f"none ({error})"

    try:
        client.wait_for_workers(1, timeout=timeout)
        versions = {"the scheduler": client.run_on_scheduler(installed_version)}
        versions |= {f"worker {name}": v for name, v in client.run(installed_version).items()}
    except TimeoutError as error:
        lack = (
            "only workers paused at their memory limit"
            if ask(client, "ncores", timeout)
            else "no worker"
        )
        raise ClusterError(
            f"the Dask cluster has {lack} after {timeout} s; backend.timeout waits longer"
        ) from error
    except Exception as error:
        raise failure(error) from error
    for place, version in versions.items():
        if version != __version__:
            raise ClusterError(
                f"the Dask cluster needs tabuaco {__version__} installed, but {place} has {version}"
            )


def _close(client: Any) -> None:
    with suppress(Exception):  # a dead scheduler has been reported already
        client.close(timeout=2)
