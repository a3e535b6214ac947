"""Independent tasks, on this machine's cores or on a Dask cluster."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import pandas as pd

from snowlib.errors import InputError

CONNECT_TIMEOUT = 15  # seconds
WORKER_TIMEOUT = 60


def _numbered(number: int, function: Callable[..., Any], arguments: tuple[Any, ...]) -> tuple[int, Any]:
    return number, function(*arguments)


@dataclass(frozen=True)
class Runner:
    """Runs tasks through joblib in `jobs` processes (one for each core by default), or at a Dask `scheduler`.

    A task carries its own seed, so its result does not depend on where or how often it runs.
    """

    jobs: int | None = None
    scheduler: str | None = None

    def completed(self, function: Callable[..., Any], tasks: Sequence[tuple[Any, ...]]) -> Iterator[tuple[int, Any]]:
        """Each task's position and result, as they finish."""
        if self.scheduler:
            yield from self._on_cluster(function, tasks)
            return
        from joblib import Parallel, delayed

        pool = Parallel(self.jobs or -1, return_as="generator_unordered", batch_size=1)
        yield from pool(delayed(_numbered)(number, function, task) for number, task in enumerate(tasks))

    def table(self, function: Callable[..., pd.DataFrame], tasks: Sequence[tuple[Any, ...]]) -> pd.DataFrame:
        """The tasks' tables, joined in order."""
        results = dict(self.completed(function, tasks))
        return pd.concat([results[number] for number in range(len(tasks))], ignore_index=True)

    def _on_cluster(self, function: Callable[..., Any], tasks: Sequence[tuple[Any, ...]]) -> Iterator[tuple[int, Any]]:
        try:
            from distributed import Client, as_completed
        except ImportError:
            raise InputError("--scheduler needs Dask. Install it with: pip install distributed") from None
        try:
            client = Client(self.scheduler, timeout=CONNECT_TIMEOUT)
        except (OSError, ValueError) as error:
            raise InputError(
                f"No Dask scheduler answers at {self.scheduler}. Start one with `dask scheduler`."
            ) from error
        with client:
            try:
                client.wait_for_workers(1, WORKER_TIMEOUT)
            except TimeoutError:
                raise InputError(f"The scheduler has no workers. Start some: dask worker {self.scheduler}") from None
            futures = [
                client.submit(_numbered, number, function, task, pure=False) for number, task in enumerate(tasks)
            ]
            for future in as_completed(futures):
                yield future.result()
                future.release()
