"""The network as a graph of networkx."""

from collections.abc import Callable, Iterator
from typing import TYPE_CHECKING, Any

import pandas as pd

from ._optional import optional

if TYPE_CHECKING:
    import networkx

Read = Callable[[str], pd.DataFrame]


def network(read: Read, tables: list[str], with_covariates: bool) -> "networkx.Graph":
    graph = optional("networkx").Graph()
    graph.add_nodes_from(rows(read("responses"), "response"), kind="response")
    if "modules" in tables:
        graph.add_nodes_from(rows(read("modules"), "response"))
    graph.add_edges_from(rows(read("edges"), "source", "target"), kind="dependence")
    if with_covariates:
        selected = read("covariates").query("responses > 0")
        # A gene's copy number and its expression may share a name.
        nodes = {name: (name, "x") if name in graph else name for name in selected["covariate"]}
        graph.add_nodes_from(
            ((nodes[name], own) for name, own in rows(selected, "covariate")), kind="covariate"
        )
        effects = read("coefficients").rename(columns={"kind": "locus"})
        for covariate, response, own in rows(effects, "covariate", "response"):
            graph.add_edge(nodes[covariate], response, kind="effect", **own)
    return graph


def rows(table: pd.DataFrame, *keys: str) -> Iterator[tuple[Any, ...]]:
    """Each row's keys, and then its other columns as attributes."""
    for row in table.to_dict("records"):
        yield *(row.pop(key) for key in keys), row
