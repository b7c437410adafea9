from pathlib import Path

import pytest

from agent.calendar import Timebase
from agent.files.reading import read_work
from agent.report import figures, wording
from agent.report.findings import Findings
from agent.report.headlines import headlines
from agent.report.pages import report_html
from agent.report.schedule import schedule_of
from line_model import Block, DueDate, Problem, Solution, Triangle, evaluate
from line_model.simulation import simulate
from tests.support.browser import chromium

CASES = Path(__file__).parents[2] / "data" / "cases"
MARKUP = '<img src=x onerror="document.title=1">'


def findings_for(problem, source="blocks.csv"):
    """The file's order reversed stands in for a search's result."""
    plan = evaluate(problem, list(problem.numbers)[::-1])
    solution = Solution(plan, [plan, evaluate(problem)], 2, 0.1)
    schedule, simulation = schedule_of(problem, plan.sequence), simulate(problem, plan.sequence, runs=200)
    return Findings(source, schedule, solution, figures.rivals(problem, solution), simulation=simulation)


@pytest.fixture(scope="module")
def page():
    with chromium() as browser:
        yield browser.new_page(viewport={"width": 1280, "height": 800})


def test_names_are_text_and_the_report_loads_nothing(page):
    block = Block(MARKUP, (Triangle(1, 2, 3),), DueDate(None, None, 5, 9))
    page.set_content(report_html(findings_for(Problem((block,), stations=(MARKUP,)), MARKUP)))
    assert page.locator("#blocks td.name").inner_text() == MARKUP
    assert page.title().endswith(MARKUP)
    assert page.locator("img, script, link, [src], [href]").count() == 0


def test_a_report_of_150_blocks_fits_the_screen_and_its_labels_do_not_collide(page):
    page.set_content(report_html(findings_for(read_work(CASES / "n150-1.json").problem(Timebase(0)))))
    assert page.locator("#blocks tbody tr").count() == 150
    assert page.locator("svg.plot").count() == 3
    assert page.evaluate(
        "[...document.querySelectorAll('html, .scroll')].every(e => e.scrollWidth <= e.clientWidth)"
    )
    collisions = page.evaluate(
        """() => {
          const boxes = [...document.querySelectorAll('.gantt .id')].map(e => e.getBoundingClientRect());
          const meet = (a, b) => a.left < b.right && b.left < a.right && a.top < b.bottom && b.top < a.bottom;
          return boxes.filter((a, i) => boxes.slice(i + 1).some(b => meet(a, b))).length;
        }"""
    )
    assert collisions == 0


def test_headlines_leave_out_what_the_problem_lacks():
    # Reversed, the short first station leads: 1 + 10 + 1 minutes instead of 10 + 1 + 10.
    slow, quick = Triangle.crisp(10), Triangle.crisp(1)
    found = headlines(findings_for(Problem((Block("a", (slow, quick)), Block("b", (quick, slow))))))
    assert [(headline.title, headline.value) for headline in found] == [
        ("Expected finish", "12 min"),
        ("9 runs in 10 finish by", "12 min"),
        ("Against the file's order", "−9 min"),
    ]


@pytest.mark.parametrize(
    ("share", "text"),
    [(0, "0%"), (0.001, "<1%"), (0.29, "29%"), (0.499, "49%"), (0.5, "50%"), (0.999, ">99%"), (1, "100%")],
)
def test_a_chance_is_not_rounded_to_a_certainty(share, text):
    assert wording.chance(share) == text
