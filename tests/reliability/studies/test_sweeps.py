from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from multiprocessing import get_context

import numpy as np
import pytest
from distributed import Client, LocalCluster

from relideal import systems as s
from relideal.reliability import (
    InputError,
    LimitError,
    Model,
    degrading,
    iid,
    joint,
    limits,
    map_models,
    markov,
)

SYSTEM = s.k_out_of_n([3, 2], 4)
ROW = ["a*b", "a*(1 - b)", "1 - a"]


@pytest.mark.parametrize(
    "law",
    [
        iid(ROW),
        iid(degrading(["b", 2], "a")),
        markov([ROW, [0.2, 0.3, 0.5], ROW[::-1]], ROW),
        joint(dict(zip([(0,) * 4, (1,) * 4, (2,) * 4], ROW, strict=True))),
    ],
)
def test_arrays_of_parameters(law):
    a, b = np.array([[0], [1e-20], [0.3]]), np.array([0.5, 1 - 1e-9, 1])
    model = Model(SYSTEM, law, exact=False)
    sweep = model.sweep(a=a, b=b)
    each = [[model.subs(a=x, b=y) for y in b] for x in a[:, 0]]
    for ask in (
        lambda m: m.distribution(),
        lambda m: m.unreliability(1),
        lambda m: m.reliability(2),
        lambda m: m.expected_state(),
    ):
        np.testing.assert_allclose(ask(sweep), [list(map(ask, row)) for row in each], rtol=1e-9)


def test_sets_of_probabilities():
    sets = np.random.default_rng(0).dirichlet([1] * 3, (2, 3000, 4))
    found = Model(SYSTEM).sweep(sets).distribution()
    assert found.shape == (2, 3000, 3)
    for index in [(0, 0), (0, 2999), (1, 1500), (1, 2999)]:
        np.testing.assert_allclose(
            found[index], Model(SYSTEM, sets[index], exact=False).distribution()
        )


def test_bad_sweeps():
    model = Model(SYSTEM, iid(ROW))
    with pytest.raises(InputError, match=r"component 1.*index \(1,\)"):
        model.sweep(a=[0.5, 1.5], b=0.5)
    with pytest.raises(InputError, match="no values for .'b'"):
        model.sweep(a=[0.5])
    with pytest.raises(InputError, match="not finite"):
        model.sweep(a=[np.nan], b=0)
    with pytest.raises(InputError, match=r"not \(..., 4, 3\)"):
        model.sweep(np.ones((5, 3, 4)) / 4)


def study():
    models = [Model(s.k_out_of_n(k, 4), iid(["1 - p", "p"])) for k in (1, 2, 3)] + [Model(SYSTEM)]
    return models, [model.distribution() for model in models]


def test_a_process_pool():
    models, expected = study()
    with ProcessPoolExecutor(2, get_context("spawn")) as pool:
        assert map_models(Model.distribution, models, pool) == expected


def test_a_local_dask_cluster():
    models, expected = study()
    loopback = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0"}
    with (
        LocalCluster(n_workers=1, threads_per_worker=1, **loopback) as cluster,
        Client(cluster) as client,
    ):
        assert map_models(Model.distribution, models, client.get_executor()) == expected


def test_limits_reach_the_workers_and_errors_name_the_model():
    with ThreadPoolExecutor(1) as pool, limits(terms=3), pytest.raises(LimitError) as caught:
        map_models(Model.distribution, [Model(s.series("a")), Model(SYSTEM)], pool)
    assert caught.value.__notes__ == ["in model 2 of 2"]
