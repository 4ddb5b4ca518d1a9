"""The population under rules."""

from dataclasses import replace

import numpy as np

from fjsp_torch._ops.task import Task
from fjsp_torch._search.diversity import distances, survivors
from fjsp_torch._search.evaluator import best_row, joined, rows, standing
from fjsp_torch._search.memetic import Evolution
from fjsp_torch._search.variation import random_candidates

P = dict(
    share=0.02,
    pop=8,
    gens=20,
    hot=0.3,
    cold=0.03,
    hot0=1.0,
    fade=0.0,
    thrift=0.8,
    div=0.4,
    cross=1,
    rand=1,
    st=0.0,
    v=0,
    jobs=0.0,
    byjob=1.0,
    mj=0.1,
    ms=0.3,
)


class Annealing(Evolution):
    def dispatching(self):
        run = self.run
        policy = run.policies.usual
        best = run.first_schedule()
        while (
            self.progress.time_limit and self.progress.spent < P["share"] and self.progress.running
        ):
            trials = [policy.varied(run.rng, 0.5) for _ in range(4)]
            if self.progress.spent > P["share"] * (1 - P["jobs"]):
                J = len(policy.favour)
                trials = [
                    replace(
                        policy,
                        favour=policy.favour
                        + P["ms"] * run.rng.normal(size=J) * (run.rng.random(J) < P["mj"]),
                    )
                    for _ in range(8)
                ]
            index, row = run.best_of(len(trials), lambda group: run.dispatching(trials[group]))
            if standing(row) <= standing(best):
                best, policy = row, trials[int(index)]
                self.progress.record(row)
        if P["v"]:
            print(
                "dispatched",
                int(best.cost),
                np.exp(policy.genes).round(2),
                self.progress.evaluations,
                self.progress.history if 0 else self.progress.best.values[0],
            )
        return best

    def search(self):
        first = self.dispatching()
        if not self.progress.running:
            return
        n = int(P["pop"])
        self.unit = self.run.policies._unit
        assignment, order = (part.repeat(n, 1) for part in self.as_candidates(first))
        t = self.progress.seconds
        self.anneal((assignment[:1], order[:1]), 2000, P["hot"], P["cold"])
        rate = 2000 / (self.progress.seconds - t)
        steps = (
            int(rate * self.progress.time_limit * self.run.evaluator.lanes / n / P["gens"])
            if self.progress.time_limit
            else 100
        )
        if n > 1 and P["rand"]:
            assignment[1:], order[1:] = random_candidates(self.run, n - 1)
        population = self.anneal((assignment, order), steps, P["hot0"], P["cold"])
        spread = distances(population).mean()
        while self.progress.running:
            left = 1 - self.progress.spent
            kids = (
                self.breed(population, by_job=left * P["byjob"])
                if P["cross"]
                else self.as_candidates(population)
            )
            f = left ** P["fade"]
            offspring = self.anneal(kids, steps, P["hot"] * f, P["cold"] * f)
            self.progress.iterations += 1
            pool = joined([offspring, population])
            penalty = self.penalty[self.shop.option_of(pool.assignment)].sum(1)
            fitness = (pool.cost * 16 * self.shop.machines + penalty).numpy()
            population = rows(
                pool,
                self.run.tensor(survivors(fitness, distances(pool), n, P["div"] * spread * left)),
            )
            if P["v"] > 1:
                print(
                    round(left, 2),
                    steps,
                    offspring.cost.sort()[0][[0, n // 2, -1]].tolist(),
                    population.cost[[0, n // 2, -1]].tolist(),
                )

    def anneal(self, candidates, steps, hot, cold):
        assignment, order = candidates
        self.penalty = self.run.penalties(P["thrift"])
        seed = self.run.tensor(self.run.rng.integers(2**31, size=len(order), dtype=np.int32))
        parameters = {
            "steps": steps,
            "hot": int(256 * hot * self.unit),
            "cold": int(256 * cold * self.unit),
            "thrift": int(16 * P["st"]),
        }
        parameters["target"] = self.progress.lower_bound
        parameters["enough"] = self.progress.cost_bound if self.progress.objective.is_sum else 0

        def task_of(group: slice) -> Task:
            given = {"order": order[group], "seed": seed[group], "penalty": self.penalty}
            return Task("anneal", self.shop, assignment[group], **given, parameters=parameters)

        improved = joined(self.run.evaluate(len(order), task_of))
        self.progress.record(best_row(improved))
        return improved
