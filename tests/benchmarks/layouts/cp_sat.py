"""OR-Tools CP-SAT on identical parallel flow lines, with no buffers or with ample ones.

It is started from the usual construction heuristic for such lines, NEH2.
"""

import threading
import time
from itertools import combinations

import numpy as np
from ortools.sat.python import cp_model


def shortest_makespan(problem, layout, seconds, workers, by_processor):
    """The best makespan within the time, which counts neither the heuristic nor building the model."""
    times = np.array([[round(time.likely) for time in block.times] for block in problem.blocks])
    start = _neh2(times, layout)
    horizon = max(int(_completions(times[None, order], layout)[0]) for order in start)
    solver = cp_model.CpSolver()
    solver.parameters.num_workers = workers
    model, done = _model(times, layout, start, horizon), threading.Event()
    if by_processor:
        threading.Thread(target=_stop_after, args=(solver, time.process_time() + seconds, done)).start()
    else:
        solver.parameters.max_time_in_seconds = seconds
    solved = solver.solve(model) in (cp_model.OPTIMAL, cp_model.FEASIBLE)
    done.set()
    return solver.objective_value if solved else horizon


def _stop_after(solver, processor_time, done):
    while not done.wait(0.02):
        if time.process_time() >= processor_time:
            solver.stop_search()


def _timetables(times, layout):
    """When each job starts and leaves each station. All three arrays are [order, position, station]."""
    starts, leaves = np.zeros_like(times), np.zeros_like(times)
    free = np.zeros((len(times), times.shape[2] + 1), int)
    for position in range(times.shape[1]):
        now = free[:, 0].copy()
        for station in range(times.shape[2]):
            starts[:, position, station] = now
            finish = now + times[:, position, station]
            now = np.maximum(finish, free[:, station + 1])
            leaves[:, position, station] = free[:, station] = finish if layout.is_ample else now
    return starts, leaves


def _completions(times, layout):
    return _timetables(times, layout)[1][:, -1, -1]


def _neh2(times, layout):
    """The longest jobs first, each to the line and place where it leaves that line's makespan least."""
    orders = [[] for _ in range(layout.lines)]
    for job in np.argsort(-times.sum(axis=1), kind="stable").tolist():
        choices = []
        for line, order in enumerate(orders):
            ends = _completions(
                times[[np.insert(order, place, job).astype(int) for place in range(len(order) + 1)]], layout
            )
            choices.append((ends.min(), line, ends.argmin()))
        _, line, place = min(choices)
        orders[line].insert(place, job)
    return orders


def _model(times, layout, start, horizon):
    """Each job has an interval at each station, which is present on the line that takes the job."""
    model, hints = cp_model.CpModel(), {}
    for line, order in enumerate(start):
        starts, leaves = (table[0].tolist() for table in _timetables(times[None, order], layout))
        hints |= {job: (line, *rows) for job, *rows in zip(order, starts, leaves, strict=True)}
    makespan = _hinted(model, 0, horizon, horizon)
    takes = [
        [_hinted_flag(model, line == hints[job][0]) for line in range(layout.lines)]
        for job in range(len(times))
    ]
    stays = [_stays(model, work, layout, *hints[job][1:], horizon) for job, work in enumerate(times.tolist())]
    for flags, own in zip(takes, stays, strict=True):
        model.add_exactly_one(flags)
        model.add(makespan >= own[-1][2])
    for line in range(layout.lines):
        for station in range(times.shape[1]):
            model.add_no_overlap(
                model.new_optional_interval_var(*own[station], flags[line], "")
                for flags, own in zip(takes, stays, strict=True)
            )
    if layout.is_ample:  # with no buffers a job cannot overtake anyway
        _forbid_overtaking(model, takes, stays, hints)
    model.minimize(makespan)
    return model


def _stays(model, work, layout, starts, leaves, horizon):
    """For each station, the job's start, the length of its stay, and when it leaves."""
    events = [_hinted(model, 0, horizon, hint) for hint in (*starts, leaves[-1])]
    stays = []
    for station, time_there in enumerate(work):
        if layout.is_ample:
            model.add(events[station + 1] >= events[station] + time_there)
            stays.append((events[station], time_there, events[station] + time_there))
        else:
            length = _hinted(model, time_there, horizon, leaves[station] - starts[station])
            stays.append((events[station], length, events[station + 1]))
    return stays


def _forbid_overtaking(model, takes, stays, hints):
    """Two jobs on the same line pass every station in the same order."""
    for one, other in combinations(range(len(stays)), 2):
        shares_line = hints[one][0] == hints[other][0]
        leads = []
        for first, second in (one, other), (other, one):
            leads.append(_hinted_flag(model, shares_line and hints[first][1][0] < hints[second][1][0]))
            for ahead, behind in zip(stays[first], stays[second], strict=True):
                model.add(ahead[2] <= behind[0]).only_enforce_if(leads[-1])
        for mine, its in zip(takes[one], takes[other], strict=True):
            model.add_bool_or([~mine, ~its, *leads])
            for lead in leads:
                model.add_bool_or([~lead, ~mine, its])


def _hinted(model, least, most, hint):
    variable = model.new_int_var(least, most, "")
    model.add_hint(variable, hint)
    return variable


def _hinted_flag(model, hint):
    flag = model.new_bool_var("")
    model.add_hint(flag, hint)
    return flag
