"""examples/reinforce.py learns."""

import runpy
from pathlib import Path

import torch


def test_a_few_steps_of_training_beat_the_best_rule():
    example = runpy.run_path(str(Path(__file__).parents[1] / "examples" / "reinforce.py"))
    threads = torch.get_num_threads()
    with torch.random.fork_rng():
        torch.manual_seed(1)
        torch.set_num_threads(1)
        policy, fresh = example["new_policy"](), example["random_shops"](100)
        try:
            before = example["mean_makespans"](policy, fresh)
            example["train"](policy, seconds=600, steps=25)
            after = example["mean_makespans"](policy, fresh)
        finally:
            torch.set_num_threads(threads)
    assert after["policy + tabu"] < after["policy"] < after["mwkr"] < before["policy"]
