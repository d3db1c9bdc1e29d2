from dataclasses import replace

import numpy as np
import pytest

from monitored_dyson.shards import SHARD_VALUES, plan_simulation


def shards(ntraj=5000, seed=1, **arguments):
    return plan_simulation(ntraj, **({"n": 4, "times": [1], "x": 1} | arguments)).shards(seed)


@pytest.mark.parametrize("ntraj", [2, 999, 1000, 1001, 12345, 10**6])
@pytest.mark.parametrize("n", [2, 10, 100])
def test_sizes_add_up_and_bound_memory(ntraj, n):
    sizes = [shard.arguments["ntraj"] for shard in shards(ntraj, n=n)]
    assert sum(sizes) == ntraj
    assert 0 < min(sizes) <= max(sizes) <= SHARD_VALUES / n


@pytest.mark.parametrize("ntraj", [1000, 2000, 10_000])
def test_raising_a_round_ntraj_keeps_a_growing_plan(ntraj):
    plan = replace(plan_simulation(ntraj, n=4, times=1), first_shard=1000)
    before = plan.shards(1)
    assert replace(plan, ntraj=123_456).shards(1)[: len(before)] == before


def test_spelling_does_not_split_an_ensemble():
    assert shards(n=4.0, x=1.0, times=np.array([1.0]), method="spectrum") == shards()


def test_seeds_and_paths_never_collide():
    variants = [{}, {"seed": 2}, {"x": 1.00000001}, {"times": [1, 2]}, {"average": "unbiased"}]
    every = [shard for variant in variants for shard in shards(**variant)]
    assert len({shard.path for shard in every}) == len(every)
    assert len({shard.arguments["seed"] for shard in every}) == len(every)
