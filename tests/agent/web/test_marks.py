"""The report and the live page, side by side in Chromium, showing the same two blocks."""

import re
from pathlib import Path

import pytest
from playwright.sync_api import expect

import agent
from agent.report.gantt_marks import GANTT_MARKS, GanttMark, css_variables
from agent.report.pages import gantt_svg
from agent.report.schedule import schedule_of
from line_model import Block, DueDate, Problem, Triangle
from tests.agent.web.stage import RigSource, serving
from tests.support.browser import chromium, visit
from tests.support.messages import block

PACKAGE = Path(agent.__file__).parent


def fill(page, selector):
    return page.locator(selector).first.evaluate("each => getComputedStyle(each).fill")


def report_chart():
    slow, quick = (tuple(map(Triangle.crisp, times)) for times in ((10, 30, 10), (10, 10, 10)))
    blocks = (Block("u", slow, urgent=True), Block("a", quick, due=DueDate(None, None, 20, 80)))
    return gantt_svg(schedule_of(Problem(blocks)))


def test_one_definition_changes_both_charts(rig, monkeypatch, cleanup):
    monkeypatch.setitem(GANTT_MARKS, "urgent", GanttMark("Rush", "#010203", "#040506", "★"))
    monkeypatch.setitem(GANTT_MARKS, "late", GanttMark("Overdue", "#070809", symbol="●"))
    monkeypatch.setitem(GANTT_MARKS, "blocked", GanttMark("Stuck", "#0a0b0c", "#0d0e0f"))
    rig.order_plan(block("u", (10, 30, 10), urgent=True), block("a", due=20))
    rig.settle()
    browser = cleanup.enter_context(chromium())
    live = cleanup.enter_context(visit(browser, cleanup.enter_context(serving(RigSource(rig)))))
    report = browser.new_page()
    report.set_content(report_chart())

    expect(live.locator("#gantt .name")).to_have_text(["★u", "a"], timeout=30_000)
    assert live.locator("#gantt .remark").all_text_contents() == ["", "● 40 min"]
    assert set(report.locator(".id").all_text_contents()) == {"★u", "●a"}
    assert {"★Rush", "●Overdue", "Stuck"} <= set(live.locator(".legend li").all_text_contents())
    assert {"★ Rush", "● Overdue", "Stuck"} <= set(report.locator("text").all_text_contents())
    assert fill(live, ".remark.late") == fill(report, ".late") == "rgb(7, 8, 9)"
    assert fill(live, ".is-urgent .band") == fill(report, ".bar.urgent") == "rgb(4, 5, 6)"
    assert fill(live, "#blocked .stripe") == fill(report, "#hatch rect + rect") == "rgb(10, 11, 12)"


def test_every_colour_that_a_style_sheet_asks_for_is_defined():
    sheets = "".join(path.read_text() for path in PACKAGE.rglob("*.css"))
    asked, defined = (set(re.findall(r"--mark-[\w-]+", text)) for text in (sheets, css_variables()))
    assert asked and asked <= defined


@pytest.mark.parametrize("name", ["urgent", "late"])
def test_a_symbol_is_spelt_in_one_file_and_explained_in_the_manual(name):
    symbol = GANTT_MARKS[name].symbol
    sources = [path for path in PACKAGE.rglob("*") if path.suffix in (".py", ".js", ".html", ".svg", ".css")]
    assert [path.name for path in sources if symbol in path.read_text()] == ["gantt_marks.py"]
    assert f"| {symbol} | The block is {name}" in (PACKAGE.parent / "docs" / "monitoring.md").read_text()
