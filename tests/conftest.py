import os

import pytest

# The matrices are small, and test workers share the cores.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")


@pytest.fixture(scope="session")
def cluster(tmp_path_factory):
    """Two Dask workers over TCP on loopback, with no dashboard."""
    import dask
    import distributed

    # Dask always opens an HTTP port; this leaves it on loopback with nothing to serve.
    no_routes = {f"distributed.{node}.http.routes": [] for node in ("scheduler", "worker")}
    with (
        dask.config.set(no_routes),
        distributed.LocalCluster(
            n_workers=2,
            threads_per_worker=1,
            processes=False,
            protocol="tcp://",
            host="127.0.0.1",
            dashboard_address=None,
            scheduler_kwargs={"dashboard_address": "127.0.0.1:0"},
            local_directory=str(tmp_path_factory.mktemp("dask")),
        ) as running,
    ):
        yield running
