"""The public surface of the code that is imported, as facts: a flat table of names and JSON values.

A later release keeps every fact and may add others. So each fact is worded to stay true after an addition,
such as one fact for each choice of a flag, and to become false after a break.
"""

import argparse
import dataclasses
import inspect
import json
import re
import typing
from pathlib import Path

from prometheus_client.parser import text_string_to_metric_families
from pydantic import BaseModel

import line_model
from agent.cli.main import SUBCOMMANDS, build_parser
from agent.settings import Settings
from tests.release.commands import output_of
from tests.release.schemas import schema_facts

ROUTES = ("/", "/live.json", "/metrics", "/healthz", "/readyz")
PRESETS = ("kepware", "siemens", "neuron", "beckhoff", "umh", "node-red")
_PROBLEM = Path(__file__).with_name("problem.json")
_TUPLE_METHODS = ("count", "index")


def library():
    public = {name: getattr(line_model, name) for name in line_model.__all__}
    simulation = line_model.simulate(_small_problem(), runs=2)
    public["Simulation.makespan"] = type(simulation.makespan)
    public["Simulation.blocks[]"] = type(simulation.blocks[0])
    for name, value in public.items():
        if inspect.isclass(value):
            yield from _class_facts(name, value)
        elif callable(value):
            yield from _signature_facts(name, value)
        else:
            yield name, repr(value)


def _small_problem():
    return line_model.Problem(blocks=(line_model.Block("a", (line_model.Triangle(1, 2, 3),)),))


def _class_facts(name, cls):
    for base in (tuple, ValueError):
        if issubclass(cls, base):
            yield f"{name} is a {base.__name__}", True
    if issubclass(cls, tuple):  # callers unpack it, so one more field is a break
        yield f"{name} unpacks as", list(cls._fields)
    if not issubclass(cls, Exception):
        yield from _signature_facts(name, cls)
    fields = [each.name for each in dataclasses.fields(cls)] if dataclasses.is_dataclass(cls) else []
    fields += getattr(cls, "_fields", ())
    yield from ((f"{name}.{field}", "attribute") for field in fields if not field.startswith("_"))
    for member in dir(cls):
        is_operator = member in ("__add__", "__sub__", "__mul__") and member in vars(cls)
        is_inherited = member in _TUPLE_METHODS or hasattr(Exception, member)
        if is_operator or not (member.startswith("_") or member in fields or is_inherited):
            value = getattr(cls, member)
            if inspect.isfunction(value) or inspect.ismethod(value):
                yield from _signature_facts(f"{name}.{member}", value)
            else:
                yield f"{name}.{member}", "attribute"


def _signature_facts(name, function):
    parameters = inspect.signature(function).parameters.values()
    starred = (inspect.Parameter.VAR_POSITIONAL, inspect.Parameter.VAR_KEYWORD)
    required = [each.name for each in parameters if each.default is each.empty and each.kind not in starred]
    yield f"{name}() requires", required
    for position, parameter in enumerate(parameters):
        if parameter.kind is not parameter.KEYWORD_ONLY:
            yield f"{name}() argument {position}", parameter.name
        if parameter.kind is not parameter.POSITIONAL_ONLY:
            yield f"{name}({parameter.name}=)", True
        if parameter.default is not parameter.empty:
            yield f"{name}({parameter.name}=) default", repr(parameter.default)


def command_line():
    yield from ((flag, True) for action in build_parser(None)._actions for flag in action.option_strings)
    for name in SUBCOMMANDS:
        (subparsers,) = (a for a in build_parser(name)._actions if isinstance(a, argparse._SubParsersAction))
        actions = subparsers.choices[name]._actions
        positionals = [action for action in actions if not action.option_strings]
        labels = {action: [f"argument {number}"] for number, action in enumerate(positionals)}
        labels |= {action: action.option_strings for action in actions if action.option_strings}
        yield f"{name} requires", [labels[action][0] for action in actions if action.required]
        for action, spellings in labels.items():
            for spelling in spellings:
                yield from _argument_facts(f"{name} {spelling}", action)


def _argument_facts(name, action):
    counts = {None: [1], "?": [0, 1], "+": [1, 2], "*": [0, 1, 2]}.get(action.nargs, [action.nargs])
    yield from ((f"{name} takes {count}", True) for count in counts)
    yield from ((f"{name} choice {choice}", True) for choice in action.choices or ())
    if action.default not in (None, argparse.SUPPRESS):
        yield f"{name} default", str(action.default)
    if isinstance(action, argparse._AppendAction):
        yield f"{name} may be repeated", True


def settings():
    yield from _model_facts("", Settings)
    yield "variables", [Settings.model_config[key] for key in ("env_prefix", "env_nested_delimiter")]
    for preset in PRESETS:
        gateway = {"preset": preset, "topics": ["plc/#"], "tags": {"block": "plc/id{n}"}}
        yield f"preset {preset}", Settings(gateways=[gateway]).gateways[0].preset


def _model_facts(prefix, model):
    yield f"{prefix}* requires", [name for name, field in model.model_fields.items() if field.is_required()]
    for name, field in model.model_fields.items():
        yield prefix + name, True
        if not field.is_required():
            default = field.get_default(call_default_factory=True)
            if not isinstance(default, BaseModel):  # its own fields give its defaults
                yield f"{prefix}{name} default", json.loads(json.dumps(default, default=_plain))
        for part in _parts(field.annotation):
            if inspect.isclass(part) and issubclass(part, BaseModel):
                yield from _model_facts(f"{prefix}{name}.", part)
            elif isinstance(part, str):
                yield f"{prefix}{name} choice {part}", True


def _plain(value):
    return sorted(value) if isinstance(value, frozenset) else str(value)


def _parts(annotation):
    yield annotation
    for argument in typing.get_args(annotation):
        yield from _parts(argument)


def messages():
    for line in output_of("schema").splitlines():
        name, direction, topic = line.split()
        yield f"{name} topic", f"{direction} {topic}"
        yield from schema_facts(name, json.loads(output_of("schema", name)), direction)


def json_output():
    for command, *flags in (["solve", "--max-evaluations", "200"], ["evaluate"], ["simulate", "--runs", "9"]):
        yield from _value_facts(command, json.loads(output_of(command, _PROBLEM, "--json", *flags)))


def _value_facts(name, value):
    kinds = {dict: "object", list: "array", str: "string", bool: "boolean", int: "number", float: "number"}
    yield f"{name} is {kinds.get(type(value), 'null')}", True
    if isinstance(value, dict):
        for key, item in value.items():
            yield from _value_facts(f"{name}.{key}", item)
    elif isinstance(value, list):
        for item in value:
            yield from _value_facts(f"{name}[]", item)


def running_agent(agent, probe):
    """The agent must have `bare_next` set."""
    probe.request("orders/plan", {"id": "o", "blocks": [{"id": "a", "times": [1, 2, 3]}]})
    probe.latest("state", lambda state: state["version"] == 1)
    yield from ((f"topic {topic}", True) for topic in list(probe.received))
    yield "status payload", probe.received["status"][-1].decode()
    for name in ("block", "hold", "version"):
        yield f"next/{name} payload", probe.received[f"next/{name}"][-1].decode()
    yield from ((f"GET {route}", agent.get(route)[0]) for route in ROUTES)
    for family in text_string_to_metric_families(agent.get("/metrics")[1]):
        for sample in family.samples:
            yield f"{sample.name} type", family.type
            yield from ((f"{sample.name} {label}={value}", True) for label, value in sample.labels.items())


def alerts():
    rules = Path(line_model.__file__).parents[1] / "deploy" / "prometheus" / "alerts.yml"
    yield from ((name, True) for name in re.findall(r"- alert: (\w+)", rules.read_text()))


PARTS = {part.__name__: part for part in (library, command_line, settings, messages, json_output, alerts)}


def breaks(released, present):
    """The released facts that no longer hold. To require less, or to widen a limit, is no break."""

    def holds(name, value):
        if name.endswith((" requires", " types")):
            return set(present[name]) <= set(value)
        if name.endswith((" maximum", " maxLength", " maxItems")):
            return present[name] >= value
        if name.endswith((" minimum", " minLength", " minItems")):
            return present[name] <= value
        return present[name] == value

    return [
        f"{name}: was {value!r}, " + (f"is {present[name]!r}" if name in present else "is gone")
        for name, value in released.items()
        if name not in present or not holds(name, value)
    ]
