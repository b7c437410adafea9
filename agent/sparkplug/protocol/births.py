"""What a birth declares, and the metrics of later messages read with its help."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from agent.sparkplug.protocol.datatypes import DataType, Scalar, read_value
from agent.sparkplug.protocol.payloads import Metric, Payload

Path = tuple[str, ...]
"""The names of the template instances around a metric, and then its own."""

_LONGEST_PATH = 1_000  # characters; a metric past this cannot be mapped
_BYTES_AN_ENTRY = 300


class Declaration(NamedTuple):
    """`reference` names the template of which it is an instance."""

    alias: int | None
    datatype: int
    reference: bytes | None


class Value(NamedTuple):
    """One metric, with what it leaves out filled in from its template, its payload and its birth."""

    path: Path
    metric: Metric

    @property
    def name(self) -> str:
        return "/".join(self.path)

    def read(self) -> Scalar | None:
        """None for a null. One that is no number, bit or text is a ValueError."""
        metric = self.metric
        return None if metric.field is None else read_value(metric.datatype, metric.field, metric.raw)


class Contents(NamedTuple):
    """`unknown` describes the metrics that the birth did not declare."""

    values: list[Value]
    unknown: list[str]


class Birth:
    """The names, aliases and datatypes of one edge node or device."""

    def __init__(self, metrics: Sequence[Metric] = ()) -> None:
        self.declared: dict[Path, Declaration] = {}
        self._paths: dict[int, Path | None] = {}
        self.weight = 0
        self._declare(metrics, ())

    def _declare(self, metrics: Sequence[Metric], parent: Path) -> None:
        for metric in metrics:
            path, template = (*parent, metric.name or ""), metric.template
            length = sum(map(len, path))
            if not metric.name or length > _LONGEST_PATH or (template and template.is_definition):
                continue
            self.weight += _BYTES_AN_ENTRY + length
            self.declared[path] = Declaration(metric.alias, metric.datatype, template and template.reference)
            if metric.alias is not None:
                # An alias that two metrics share stands for neither.
                self._paths[metric.alias] = path if self._paths.get(metric.alias, path) == path else None
            if template:
                self._declare(template.members, path)

    def alias_of(self, path: Path) -> int | None:
        alias = self.declared[path].alias
        return alias if alias is not None and self._paths[alias] == path else None

    def read(self, payload: Payload) -> Contents:
        contents = Contents([], [])
        for metric in payload.metrics:
            stamped = metric if metric.timestamp else metric._replace(timestamp=payload.timestamp)
            self._read(stamped, (), contents)
        return contents

    def _read(self, metric: Metric, parent: Path, contents: Contents) -> None:
        if metric.template and metric.template.is_definition:
            return
        path = self._path_of(metric, parent)
        if path is None:
            contents.unknown.append("one with no name" if metric.alias is None else f"alias {metric.alias}")
        elif sum(map(len, path)) > _LONGEST_PATH:
            return
        elif metric.template:
            for member in _members(metric):
                self._read(member, path, contents)
        else:
            declared = self.declared.get(path)
            if declared is None:
                contents.unknown.append(repr("/".join(path)))
            datatype = metric.datatype or (declared.datatype if declared else 0)
            if datatype != DataType.Template:
                contents.values.append(Value(path, metric._replace(datatype=datatype)))

    def _path_of(self, metric: Metric, parent: Path) -> Path | None:
        if metric.name is None:
            return None if metric.alias is None else self._paths.get(metric.alias)
        path = (*parent, metric.name)
        # Some nodes send a template's member on its own, under its whole name.
        if path not in self.declared and (split := (*parent, *metric.name.split("/", 32))) in self.declared:
            return split
        return path


def _members(instance: Metric) -> Iterator[Metric]:
    for member in instance.template.members if instance.template else ():
        yield member._replace(
            timestamp=member.timestamp or instance.timestamp,
            is_historical=member.is_historical or instance.is_historical,
            is_good=member.is_good and instance.is_good,
        )
