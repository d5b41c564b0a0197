"""Plots of the tables, in matplotlib."""

from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from ._graph import Read
from ._optional import optional

if TYPE_CHECKING:
    from matplotlib.axes import Axes

# They differ in lightness too.
POSITIVE, NEGATIVE, QUIET = "#d55e00", "#0072b2", "#999999"
MOST_EDGES = 400
MOST_LABELS = 40


def effects(read: Read, ax: "Axes") -> None:
    table = read("coefficients")
    names = [pd.Index(read(f"{axis}s")[axis]) for axis in ("covariate", "response")]
    across = names[0].get_indexer(table["covariate"]) + 1
    up = names[1].get_indexer(table["response"]) + 1
    size = 20 if len(table) < 300 else 4
    for label, colour, sign in ("positive", POSITIVE, 1), ("negative", NEGATIVE, -1):
        own = np.sign(table["beta"].to_numpy()) == sign
        ax.scatter(across[own], up[own], s=size, color=colour, linewidths=0, label=label)
    ax.set(xlim=(0, len(names[0]) + 1), ylim=(0, len(names[1]) + 1))
    ax.set(xlabel="covariate", ylabel="response", title=f"{len(table):,} coefficients")
    ax.legend(loc="upper left", bbox_to_anchor=(1, 1), frameon=False)


def network(read: Read, ax: "Axes") -> None:
    networkx, edges = optional("networkx"), read("edges")
    shown = edges.loc[edges["partial_correlation"].abs().nlargest(MOST_EDGES).index]
    graph = networkx.from_pandas_edgelist(shown, edge_attr="partial_correlation")
    # With the default springs, the components fly apart and each shrinks to a knot.
    places = networkx.spring_layout(graph, k=3 / max(len(graph), 1) ** 0.5, iterations=100, seed=1)
    for source, target, value in graph.edges(data="partial_correlation"):
        colour, ends = (
            POSITIVE if value > 0 else NEGATIVE,
            np.array([places[source], places[target]]),
        )
        ax.plot(*ends.T, color=colour, linewidth=0.5 + 3 * abs(value), zorder=1)
    across, up = np.reshape(list(places.values()), (-1, 2)).T
    ax.scatter(across, up, s=14, color="black", zorder=2)
    for name, place in places.items() if len(places) <= MOST_LABELS else []:
        ax.annotate(name, place, xytext=(3, 3), textcoords="offset points", parse_math=False)
    strongest = f"the {len(shown)} strongest of " if len(shown) < len(edges) else ""
    ax.set_title(f"{strongest}{len(edges):,} edges")
    ax.set_axis_off()


def manhattan(read: Read, ax: "Axes") -> None:
    genes = read("cis").merge(read("responses"), on="response")
    start, ticks = 0.0, {}
    for number, name in enumerate(sorted(set(genes["chromosome"]), key=in_order)):
        own = genes[genes["chromosome"] == name]
        across = start + own["position"] - own["position"].min()
        colour = (NEGATIVE, QUIET)[number % 2]
        ax.scatter(across, -np.log10(own["q_value"]), s=8, color=colour, linewidths=0)
        ticks[name], start = (start + across.max()) / 2, across.max() + 1
    ax.set_xticks(list(ticks.values()), list(ticks), parse_math=False)
    ax.set(xlabel="chromosome", ylabel="−log10 q-value", title="Each gene's local effect")


def in_order(chromosome: str) -> tuple[bool, int, str]:
    name = chromosome.removeprefix("chr")
    return not name.isdecimal(), int(name) if name.isdecimal() else 0, name


KINDS = {"effects": effects, "network": network, "manhattan": manhattan}


def draw(kind: str, read: Read, ax: "Axes | None") -> "Axes":
    if ax is None:
        _, ax = optional("matplotlib.pyplot").subplots(layout="constrained")
    KINDS[kind](read, ax)
    return ax
