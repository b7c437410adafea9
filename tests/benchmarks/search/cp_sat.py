"""OR-Tools CP-SAT on a crisp blocking flow shop, started from our construction heuristics' plan."""

from ortools.sat.python import cp_model

from line_model import solve, timetable


def shortest_makespan(problem, seconds, seed, workers):
    """The best makespan within the time, which does not count building the model."""
    start = solve(problem, max_evaluations=4, threads=1).plan
    horizon = round(start.makespan.likely)
    model = cp_model.CpModel()
    makespan = model.new_int_var(0, horizon, "makespan")
    stays = [
        _add_block(model, problem.blocks[problem.numbers[row.id]], row, makespan, horizon)
        for row in timetable(problem, start.sequence)
    ]
    # With no buffers a block cannot overtake, so one order for all stations follows from these.
    for station in zip(*stays, strict=True):
        model.add_no_overlap(station)
    model.add_hint(makespan, horizon)
    model.minimize(makespan)

    solver = cp_model.CpSolver()
    solver.parameters.max_time_in_seconds = seconds
    solver.parameters.num_workers = workers
    solver.parameters.random_seed = seed
    solved = solver.solve(model) in (cp_model.OPTIMAL, cp_model.FEASIBLE)
    return solver.objective_value if solved else horizon


def _add_block(model, block, row, makespan, horizon):
    """One interval per station, which lasts from entering it to entering the next."""
    hints = [round(time.likely) for time in (*row.starts, row.completion)]
    events = [model.new_int_var(0, horizon, "") for _ in hints]
    for event, hint in zip(events, hints, strict=True):
        model.add_hint(event, hint)
    stays = []
    for station, time in enumerate(block.times):
        length = model.new_int_var(round(time.likely), horizon, "")
        model.add_hint(length, hints[station + 1] - hints[station])
        stays.append(model.new_interval_var(events[station], length, events[station + 1], ""))
    model.add(makespan >= events[-1])
    return stays
