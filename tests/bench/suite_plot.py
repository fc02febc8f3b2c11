"""The share of runs that have hit their target, against the calls spent."""

from pathlib import Path

from suite_runs import Results


def plot_shares(results: Results, path: Path) -> None:
    """Every case weighs the same, however many runs it had."""
    from matplotlib import rc_context
    from matplotlib.figure import Figure

    figure = Figure(figsize=(8, 4), layout="tight")
    axes = figure.subplots()
    end = max(case.calls / case.dimension for case in results)
    for name in next(iter(results.values())):
        hits = sorted((calls / case.dimension, 100 / row[name].runs / len(results))
                      for case, row in results.items() for calls in row[name].hit_calls)
        spent, shares = [0.0], [0.0]
        for calls, share in [*hits, (end, 0)]:
            spent.append(calls)
            shares.append(shares[-1] + share)
        axes.step(spent, shares, where="post", label=name)
    axes.set(xscale="log", xlim=(1, end), ylim=(0, 101), xlabel="Calls for each variable",
             ylabel=f"Runs solved on {len(results)} cases, %")
    axes.grid(alpha=0.3)
    axes.legend(loc="upper left", bbox_to_anchor=(1, 1), frameon=False)
    with rc_context({"svg.fonttype": "none", "svg.hashsalt": "clmhost"}):
        figure.savefig(path, metadata={"Date": None})
