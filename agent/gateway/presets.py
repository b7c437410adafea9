"""The shapes of well-known gateways, from their documentation. The first that fits a payload reads it."""

from agent.gateway.shapes import IdTable, Shape

PRESETS: dict[str, tuple[Shape, ...]] = {
    "kepware": (
        Shape(
            layout="list",
            path="values",
            name="id",
            value="v",
            time=("t", "timestamp"),
            quality="q",
            good=("true",),
        ),
    ),
    "siemens": tuple(
        Shape(
            layout="list",
            path=path,
            name="id",
            value="val",
            time=("ts",),
            quality="qc",
            good=("2", "3"),
            ids=IdTable(
                path="connections.dataPoints.dataPointDefinitions",
                id="id",
                name="name",
                topic="topic",
                version="hashVersion",
                data_version="mdHashVer",
            ),
        )
        for path in ("vals", "records.vals")
    ),
    "neuron": (
        Shape(layout="list", path="tags", name="name", value="value", time=("timestamp",), errors="error"),
        Shape(layout="object", path="values", time=("timestamp",), errors="errors"),
    ),
    "beckhoff": (Shape(layout="object", path="Values", time=("Timestamp",)),),
    "umh": (
        Shape(layout="topic", value="value", time=("timestamp_ms",)),
        Shape(layout="object", time=("timestamp_ms",)),
    ),
    "node-red": (Shape(layout="object"), Shape(layout="topic")),
}
