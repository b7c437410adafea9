"""One synthetic plan, written in the many ways that planners and their programs write it."""

import csv
import io
from datetime import date, timedelta
from typing import NamedTuple

import openpyxl


class Language(NamedTuple):
    code_page: str
    block: str
    hull: str
    stations: tuple
    due: str
    urgent: str
    hours: str
    minutes: str
    estimates: tuple
    operation: str
    time: str
    total: str
    weight: str
    count: str
    yes: str
    spelt: str


def language(code_page, words):
    fields = (tuple(word.split("/")) if "/" in word else word for word in words.split(", "))
    return Language(code_page, *fields)


LANGUAGES = [
    language(
        "cp1252",
        "Block, Hull No, cutting/tack welding/stiffener fitting/grinding/inspection, Deadline, Rush, h, min, "
        "optimistic/most likely/pessimistic, Work centre, Duration, Total, Steel weight, Qty, yes, {}h {}m",
    ),
    language(
        "utf-16",
        "job, ship, alpha/beta/gamma/delta/kappa, due, urgent, hours, minutes, "
        "min/mode/max, machine, time, Sum, Tonnage, No. of plates, x, {} hr {} min",
    ),
    language(
        "gbk",
        "分段号, 船号, 切割/拼板/焊接/打磨/检验, 交货期, 加急, 小时, 分钟, "
        "最短/最可能/最长, 工序, 工时, 合计, 重量, 数量, 是, {}小时{}分钟",
    ),
    language(
        "cp949",
        "블록, 호선, 절단/판계/용접/사상/검사, 납기, 긴급, 시간, 분, "
        "최소/최빈/최대, 공정, 소요시간, 합계, 중량, 수량, 예, {}시간 {}분",
    ),
    language(
        "cp932",
        "ブロック, 船番, 切断/板継/溶接/研削/検査, 納期, 至急, 時間, 分, "
        "楽観/最頻/悲観, 工程, 作業時間, 合計, 重量, 数量, ○, {}時間{}分",
    ),
]


class PlannedBlock(NamedTuple):
    id: str
    times: tuple
    due: date | None
    urgent: bool


def random_plan(rng, blocks, stations):
    """Times are multiples of 3 minutes, so that two decimals of an hour spell them."""
    has_estimates, has_dates = rng.random() < 0.4, rng.random() < 0.5
    pattern = rng.choice(["A{}", "{:03}", "2471_{}P", "BK-{}"])

    def triangle():
        likely = 3 * rng.randint(8, 110)
        spread = [3 * rng.randint(1, 7) * has_estimates for _ in range(2)]
        return likely - spread[0], likely, likely + spread[1]

    return [
        PlannedBlock(
            pattern.format(number),
            tuple(triangle() for _ in range(stations)),
            date(2027, 1, 13) + timedelta(rng.randint(0, 15)) if has_dates else None,
            has_dates and rng.random() < 0.3,
        )
        for number in rng.sample(range(11, 11 + 3 * blocks), blocks)
    ]


class Writer:
    """Chooses a language, a layout, a unit, strays and a file format, and writes the plan so."""

    def __init__(self, rng, plan):
        self.rng, self.plan, self.words = rng, plan, rng.choice(LANGUAGES)
        self.stations = self.words.stations[: len(plan[0].times)]
        self.is_workbook = rng.random() < 0.25
        self.corners = (0, 1, 2) if plan[0].times[0][0] < plan[0].times[0][1] else (1,)
        self.style = rng.choice(["plain", "minutes", "hours", "hours above", "clock", "spelt"])
        self.layout = rng.choice([self.by_block, self.by_block, self.by_station, self.by_operation])

    def cell(self, minutes):
        if self.style == "clock":
            return timedelta(minutes=minutes) if self.is_workbook else f"{minutes // 60}:{minutes % 60:02}"
        if self.style == "spelt":
            return self.words.spelt.format(*divmod(minutes, 60))
        return round(minutes / 60, 2) if self.style.startswith("hours") else minutes

    def heading(self, name, corner):
        estimate = f" {self.words.estimates[corner]}" * (len(self.corners) == 3)
        unit = {"minutes": self.words.minutes, "hours": self.words.hours}.get(self.style)
        return name + estimate + (f" ({unit})" if unit else "")

    def columns(self):
        """Headings, with each block's value and whether it is a time that a total would add up."""
        rng, words, plan = self.rng, self.words, self.plan
        times = [
            (self.heading(name, corner), [block.times[station][corner] for block in plan], True)
            for station, name in enumerate(self.stations)
            for corner in self.corners
        ]
        sums = [sum(time[1] for time in block.times) for block in plan]
        strays = [
            (words.weight, [round(rng.uniform(20, 200), 1) for _ in plan], False),
            (words.count, [rng.randint(1, 9) for _ in plan], False),
            ("Seam (mm)", [rng.randint(9000, 22000) for _ in plan], False),
            (
                rng.choice([words.hull, "Navire"]),
                [2471 + (n > len(plan) / 2) for n in range(len(plan))],
                False,
            ),
            (rng.choice(["No.", "Lp"]), list(range(1, len(plan) + 1)), False),
            ("Shop", [rng.choice(["east", "west"]) for _ in plan], False),
        ]
        if self.layout != self.by_operation:
            strays.append((rng.choice([words.total, "Razem"]), sums, True))
        columns = times if self.layout != self.by_operation else []
        for stray in rng.sample(strays, rng.randint(0, 4)):
            columns.insert(rng.randint(0, len(columns) // len(self.corners)) * len(self.corners), stray)
        if plan[0].due:
            spelling = rng.choice(["%Y-%m-%d", "%d.%m.%Y", "%Y%m%d", "%m/%d/%Y", "%d %b %Y"])
            dues = [block.due if self.is_workbook else block.due.strftime(spelling) for block in plan]
            columns += [(words.due, dues, False), (words.urgent, [words.yes * b.urgent for b in plan], False)]
        return columns

    def by_block(self):
        columns = self.columns()

        def row(label, numbers):
            cells = [
                self.cell(sum(values[n] for n in numbers)) if is_time else values[numbers[0]]
                for _, values, is_time in columns
            ]
            is_total = label not in {block.id for block in self.plan}
            return [
                label,
                *(
                    "" if is_total and not each[2] else cell
                    for cell, each in zip(cells, columns, strict=True)
                ),
            ]

        group = self.rng.choice([3, 4, 99])
        label = self.rng.choice([f"H{{}} {self.words.total}", self.words.total, ""])
        rows = [[self.rng.choice([self.words.block, self.words.block, ""]), *(each[0] for each in columns)]]
        for start in range(0, len(self.plan), group):
            numbers = range(start, min(start + group, len(self.plan)))
            rows += [row(self.plan[number].id, [number]) for number in numbers]
            rows += [row(label.format(2471 + start), numbers)] * (group < 99)
        return rows + [row(self.words.total, range(len(self.plan)))] * self.rng.randint(0, 1)

    def by_station(self):
        rows = [
            [name, *(map(self.cell, values) if is_time else values)]
            for name, values, is_time in self.columns()
        ]
        return [[self.words.operation, *(block.id for block in self.plan)], *rows]

    def by_operation(self):
        columns = [column for column in self.columns() if column[0] != "Lp"]
        times = [self.heading(self.words.time, corner) for corner in self.corners]
        rows = [
            [
                *(block.id, 10 * (station + 1), name),
                *(self.cell(block.times[station][corner]) for corner in self.corners),
                *(values[number] for _, values, _ in columns),
            ]
            for number, block in enumerate(self.plan)
            for station, name in enumerate(self.stations)
        ]
        if self.rng.random() < 0.3:
            rows.sort(key=lambda row: row[2])
        header = [
            "id",
            self.words.block,
            "op no",
            self.words.operation,
            *times,
            *(each[0] for each in columns),
        ]
        return [header, *([number, *row] for number, row in enumerate(rows, start=1))]

    def content(self):
        rows = self.layout()
        if self.style == "hours above":
            rows.insert(0, [f"Unit: {self.words.hours}"])
        rows = self.rng.choice([[], [["Panel line, week 2"], []]]) + rows
        return workbook_bytes(rows) if self.is_workbook else self.text(rows)

    def text(self, rows):
        separator, text = self.rng.choice(",;\t"), io.StringIO()
        for row in rows:
            comma = [str(cell).replace(".", ",") if isinstance(cell, float) else cell for cell in row]
            csv.writer(text, delimiter=separator).writerow(comma if separator == ";" else row)
        return text.getvalue().encode(self.rng.choice(["utf-8-sig", self.words.code_page]))


def workbook_bytes(rows):
    book, content = openpyxl.Workbook(), io.BytesIO()
    for row in rows:
        book.active.append([None if cell == "" else cell for cell in row])
    book.save(content)
    return content.getvalue()
