"""search=paper against its steps, written out again in plain Python."""

from hypothesis import given, settings

from fjsp_torch import evaluate, read, solve
from fjsp_torch._search.core.construction import global_minimum
from tests.shops import shops


def step_0(instance):
    table = dict(enumerate(dict(options) for job in instance.to_jobs() for options in job))
    assignment, load = {}, [0] * instance.num_machines
    while table:
        _, operation, machine = min(
            (time + load[m], i, m) for i, row in table.items() for m, time in row.items()
        )
        assignment[operation] = machine
        load[machine] += table.pop(operation)[machine]
    return [assignment[i] for i in sorted(assignment)]


def best_makespans(instance, iterations, tenure):
    """(iteration, makespan) at each new best."""
    eligible = [sorted(options) for job in instance.to_jobs() for options in job]
    current, tabu = step_0(instance), []
    history = [(0, int(evaluate(instance, [current], "insa").makespan))]
    for iteration in range(1, iterations + 1):
        moves = [
            (i, machine)
            for i, machines in enumerate(eligible)
            for place, machine in enumerate(machines)
            if abs(place - machines.index(current[i])) == 1 and (i, machine) not in tabu
        ]
        neighbours = [[*current[:i], machine, *current[i + 1 :]] for i, machine in moves]
        makespans = evaluate(instance, neighbours, "insa").makespan.tolist()
        chosen = makespans.index(min(makespans))
        if makespans[chosen] < history[-1][1]:
            history.append((iteration, makespans[chosen]))
        operation = moves[chosen][0]
        tabu = [*tabu, (operation, current[operation])][-tenure:]
        current = neighbours[chosen]
    return history


@settings(max_examples=200)
@given(shops())
def test_the_first_assignment_is_the_global_minimum(instance):
    assert global_minimum(instance).tolist() == step_0(instance)


def test_the_search_takes_the_papers_steps():
    instance, search = read("demo"), {"name": "paper", "tenure": 5}
    result = solve(instance, search=search, inner="insa", p=7, time_limit=None, iterations=80)
    assert len(result.history) > 3
    assert [point[1:] for point in result.history] == best_makespans(instance, 80, tenure=5)


def test_no_iterations_is_step_0_alone(public_instances):
    result = solve(read("ft10"), search="paper", inner="insa", time_limit=None, iterations=0)
    assert (result.makespan, result.evaluations) == (994, 1)  # Nowicki and Smutnicki's INSA value
