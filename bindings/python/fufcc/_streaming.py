"""`realize_many`: inputs go to the grammar in batches, so that the GIL is seldom needed."""

import warnings
from collections import deque
from collections.abc import Callable, Generator, Iterator
from contextlib import closing

from ._native import Batch, Pool, Stop
from .errors import FufccError, FufccWarning

_Results = list[str | tuple[str, list[str]] | BaseException]


def stream(
    pool: Pool, inputs: Iterator[object], threads: int, batch_size: int, returns_errors: bool
) -> Generator[str | FufccError, None, None]:
    stop = Stop()

    def run(batch: Batch) -> _Results:
        return pool.realize_batch(batch, stop, returns_errors)

    batches = _batches(inputs, batch_size)
    done = (
        ((it, run(it)) for it in batches) if threads == 1 else _spread(run, batches, threads, stop)
    )
    with closing(done):
        for batch, results in done:
            for index, result in enumerate(results, batch.start):
                if isinstance(result, str):
                    yield result
                elif isinstance(result, tuple):
                    for warning in result[1]:
                        warnings.warn(warning, FufccWarning, stacklevel=2)
                    yield result[0]
                elif isinstance(result, FufccError):
                    result.index = index
                    if not returns_errors:
                        raise result
                    yield result
                else:
                    raise result
            if batch.raised is not None:
                raise batch.raised


def _batches(inputs: Iterator[object], largest: int) -> Iterator[Batch]:
    """They start small, so that the first results come at once."""
    start, size = 0, 1
    while True:
        batch = Batch(inputs, start, size)
        yield batch
        if batch.is_last:
            return
        start, size = start + len(batch), min(2 * size, largest)


def _spread(
    run: Callable[[Batch], _Results], batches: Iterator[Batch], threads: int, stop: Stop
) -> Generator[tuple[Batch, _Results], None, None]:
    # Importing it takes longer than the rest of this package.
    from concurrent.futures import Future, ThreadPoolExecutor

    running: deque[tuple[Batch, Future[_Results]]] = deque()
    executor = ThreadPoolExecutor(threads, thread_name_prefix="fufcc")
    try:
        for batch in batches:
            running.append((batch, executor.submit(run, batch)))
            while running and (batch.is_last or len(running) > 2 * threads or running[0][1].done()):
                oldest, future = running.popleft()
                yield oldest, future.result()
    finally:
        stop.set()
        # The garbage collector may close this on one of those very threads, so it must not wait.
        executor.shutdown(wait=False, cancel_futures=True)
