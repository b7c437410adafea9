"""What only a running Grafana would otherwise show. The queries run in end_to_end/test_monitoring.py."""

import json
import re
from itertools import product

from tests.deploy.shipped import DASHBOARD, PANELS, read_yaml


def test_the_dashboard_has_its_five_parts():
    rows = [panel["title"] for panel in DASHBOARD["panels"] if panel["type"] == "row"]
    assert rows == ["Line", "Plan quality", "Look back", "Solver", "Health"]


def test_panels_are_of_built_in_types_that_suit_their_queries():
    wants_instant = {"stat": True, "bargauge": True, "timeseries": False, "state-timeline": False}
    for panel in PANELS:
        instant = {target.get("instant", False) for target in panel["targets"]}
        assert instant == {wants_instant[panel["type"]]}, panel["title"]


def test_everything_uses_the_provisioned_data_source():
    (source,) = read_yaml("grafana/provisioning/datasources/prometheus.yml")["datasources"]
    for user in PANELS + DASHBOARD["templating"]["list"]:
        assert user["datasource"] == {"type": "prometheus", "uid": source["uid"]}
    assert source["type"] == "prometheus"
    assert not re.search(r"__inputs|\$\{DS_", json.dumps(DASHBOARD))


def test_every_metric_in_a_query_is_confined_to_the_chosen_line():
    assert [variable["name"] for variable in DASHBOARD["templating"]["list"]] == ["line"]
    for query in (target["expr"] for panel in PANELS for target in panel["targets"]):
        assert len(re.findall(r"\b(?:panelline_\w+|up)\b", query)) == query.count('line="$line"') > 0, query


def test_panels_have_ids_and_places_of_their_own():
    panels = DASHBOARD["panels"]
    cells = [
        cell
        for box in (panel["gridPos"] for panel in panels)
        for cell in product(range(box["x"], box["x"] + box["w"]), range(box["y"], box["y"] + box["h"]))
    ]
    assert len(set(cells)) == len(cells) and max(cells)[0] == 23
    assert len({panel["id"] for panel in panels}) == len(panels)
