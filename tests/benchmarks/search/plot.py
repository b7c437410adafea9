"""Quality against time."""

from matplotlib.figure import Figure

from tests.benchmarks.search.fronts import CURVE_SECONDS

LINES = {
    "moma": ("MOMA (default)", "#0b6e99", "o"),
    "paper": ("--algorithm paper", "#c77700", "s"),
    "pymoo": ("pymoo NSGA-II", "#666666", "^"),
}


def draw(results, path):
    """One panel for each size of problem."""
    rows = [row for section in ("over-time", "pymoo-long") for row in results.get(section, [])]
    figure = Figure(figsize=(11, 3.6), layout="constrained")
    panels = figure.subplots(1, len(CURVE_SECONDS), sharey=True)
    for panel, blocks in zip(panels, CURVE_SECONDS, strict=True):
        sized = [row for row in rows if row["blocks"] == blocks]
        for algorithm, (label, colour, marker) in LINES.items():
            points = {row["seconds"]: row["share"] for row in sized if row["algorithm"] == algorithm}
            panel.plot(
                sorted(points), [points[x] for x in sorted(points)], color=colour, marker=marker, label=label
            )
        panel.axhline(1.0, color="black", linewidth=0.6, linestyle=":")
        panel.set(xscale="log", xlabel="CPU seconds a thread", title=f"{blocks} blocks")
        panel.grid(alpha=0.25)
    panels[0].set_ylabel("share of the yardstick's hypervolume")
    panels[0].legend(loc="lower right")
    path.parent.mkdir(parents=True, exist_ok=True)
    figure.savefig(path, dpi=110)
