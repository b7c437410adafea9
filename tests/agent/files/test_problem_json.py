import json

import pytest

from agent.calendar import Timebase
from line_model import Block, DueDate, Problem, Triangle


def one_block(**fields):
    return json.dumps({"blocks": [{"id": "a", "times": [1]} | fields]})


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_every_field_is_read(read, encoding):
    document = {
        "stations": ["용접"],
        "station_free_at": [[-5, 0, 5]],
        "blocks": [
            {"id": 17, "times": [[1, 2, 3]], "due": [1, 2, 3, 4], "reference_starts": [7], "pin": 1},
            {"id": "b", "times": ["4"], "due": 9, "urgent": True, "release": 2, "after": [17], "notes": "x"},
            {"id": "c", "times": [0], "due": None, "release": None},
        ],
    }
    work = read(json.dumps(document, ensure_ascii=False).encode(encoding), "problem.txt")
    assert work.problem(Timebase(0)) == Problem(
        (
            Block(
                "17", (Triangle(1, 2, 3),), DueDate(1, 2, 3, 4), reference_starts=(Triangle.crisp(7),), pin=1
            ),
            Block("b", (Triangle.crisp(4),), DueDate(None, None, 9, 9), True, release=2, after=("17",)),
            Block("c", (Triangle.crisp(0),)),
        ),
        (Triangle(-5, 0, 5),),
        ("용접",),
    )


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (one_block(due_by=5), "blocks[0].due_by: unknown name"),
        (one_block(times=[[3, 2, 1]]), "blocks[0].times[0]: [3, 2, 1] is not in the order"),
        (one_block(times=[float("nan")]), "blocks[0].times[0]: nan"),
        (one_block(due=[None, 1, 2, 3]), "blocks[0].due: a due date is"),
        (one_block(due=[4, 3, 2, 1]), "blocks[0].due: the dates are not in the order"),
        (one_block(due="2027-01-31"), "is not a number of minutes"),
        (one_block(release=True), "true is not a number of minutes"),
        (one_block(release=10**400), "is not a number of minutes"),
        (one_block(reference_starts=[[1, 2]]), "blocks[0].reference_starts[0]: a time is"),
        (one_block(id="\ud800"), "not JSON"),
        ('{"blocks": [{"id": "a", "times": [1], "due": 1, "due": 2}]}', "'due' is given twice in block 'a'"),
        ('{"blocks": []}', "blocks: List should have at least 1 item"),
        ('{"blocks": [],\n}', "trailing comma at line 2"),
        ("[" * 5000, "not JSON"),
        ("[]", "a problem is a JSON object"),
    ],
    ids=range(15),
)
def test_a_fault_is_named(refusal, text, cause):
    assert cause in refusal(text, "problem.json")


def test_a_sheet_flag_is_not_ignored(refusal):
    assert "--time-unit is for sheets" in refusal(one_block(), "problem.json", time_unit="hours")
