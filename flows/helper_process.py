"""Compute the jobs that arrive on inherited sockets, until those close, as they do even on kill -9.

Run by flows.helpers, as: python -m flows.helper_process SOCKET_FD...
"""

import os
import sys
from contextlib import suppress
from importlib import import_module
from multiprocessing.connection import Connection

from flows.runtime.interpreter import tune_process


def main(descriptors: list[int]) -> None:
    tune_process()
    computing = import_module("tasks.forecast.compute")
    computing.warm_up()
    for descriptor in descriptors:  # forked, so that the libraries are imported only once
        if os.fork() == 0:
            try:
                for other in descriptors[descriptors.index(descriptor) + 1 :]:
                    os.close(other)
                connection = Connection(descriptor)
                while True:
                    job, result = connection.recv(), None
                    # With no result, the task meets the error itself, and reports it.
                    with suppress(Exception):
                        result = computing.compute_series(job)
                    connection.send(result)
            finally:
                os._exit(0)
        os.close(descriptor)
    for _ in descriptors:
        os.wait()
    os._exit(0)


if __name__ == "__main__":
    main([int(one) for one in sys.argv[1:]])
