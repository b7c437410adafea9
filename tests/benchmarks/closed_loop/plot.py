"""The calibration chart of the manual."""

import matplotlib.pyplot as plt

_LEAST_SHARE = 0.002  # of the forecasts; a bin with fewer shows only noise


def plot_calibration(tallies, path):
    """`tallies` has one for each family under each goal. A dot's area is its share of the forecasts."""
    figure, axes = plt.subplots(
        1, len(tallies), figsize=(4.6 * len(tallies), 4.7), squeeze=False, sharey=True
    )
    for plot, (goal, families) in zip(axes[0], tallies.items(), strict=True):
        plot.plot([0, 100], [0, 100], color="0.6", linewidth=1, linestyle="--", label="exact")
        for family, tally in families.items():
            share = tally.count / tally.count.sum()
            shown = share >= _LEAST_SHARE
            forecast, actual = (
                100 * sums[shown] / tally.count[shown] for sums in (tally.chance, tally.on_time)
            )
            (line,) = plot.plot(forecast, actual, linewidth=1, label=family)
            plot.scatter(
                forecast, actual, 500 * share[shown], color=line.get_color(), alpha=0.6, linewidths=0
            )
        plot.set(title=goal, xlabel="Forecast chance of being on time, %", xlim=(-5, 105), ylim=(-5, 105))
        plot.spines[["top", "right"]].set_visible(False)
    axes[0, 0].set_ylabel("Really on time, %")
    axes[0, 0].legend(frameon=False)
    figure.tight_layout()
    figure.savefig(path, dpi=110)
