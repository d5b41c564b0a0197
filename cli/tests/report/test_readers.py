"""The graph in networkx and igraph, and the tables in pandas and R."""

import subprocess

import igraph
import networkx
import pandas
import pytest
from conftest import AWKWARD_NAMES, table, unguarded

FITS = ["example", "gbm_top", "yeast_eqtl", "nothing", "awkward"]
NAME_COLUMNS = {
    "coefficients.tsv": ["covariate", "response"],
    "edges.tsv": ["source", "target"],
    "gamma.tsv": ["neighbour", "response"],
    "responses.tsv": ["response"],
    "covariates.tsv": ["covariate"],
}


def graph_in_tables(folder):
    """Nodes as (kind, name), and the value of each edge by its two nodes."""
    nodes = {("response", unguarded(row["response"])) for row in table(folder / "responses.tsv")}
    edges = {}
    for row in table(folder / "edges.tsv"):
        ends = frozenset(("response", unguarded(row[end])) for end in ["source", "target"])
        edges[ends] = float(row["partial_correlation"])
    for row in table(folder / "coefficients.tsv"):
        ends = frozenset((kind, unguarded(row[kind])) for kind in ["covariate", "response"])
        edges[ends] = float(row["beta"])
        nodes |= ends
    return nodes, edges


def signed_value(edge):
    value = edge[{"effect": "beta", "dependence": "partial_correlation"}[edge["kind"]]]
    assert edge["sign"] * value > 0 and edge["strength"] > 0 and "weight" not in edge
    return value


@pytest.mark.parametrize("fit", FITS)
def test_networkx_reads_the_graph_that_the_tables_hold(results, fit):
    graph = networkx.read_graphml(results(fit) / "network.graphml")
    nodes = {key: (node["kind"], node["name"]) for key, node in graph.nodes.items()}
    edges = {
        frozenset(map(nodes.get, ends)): signed_value(edge) for ends, edge in graph.edges.items()
    }
    assert (len(graph), graph.size()) == (len(set(nodes.values())), len(edges))
    assert (set(nodes.values()), edges) == graph_in_tables(results(fit))


@pytest.mark.parametrize("fit", FITS)
def test_igraph_reads_the_graph_that_the_tables_hold(results, fit):
    graph = igraph.Graph.Read_GraphML(str(results(fit) / "network.graphml"))
    nodes = [(node["kind"], node["name"]) for node in graph.vs]
    edges = {
        frozenset(nodes[i] for i in edge.tuple): signed_value(edge.attributes())
        for edge in graph.es
    }
    assert (graph.vcount(), graph.ecount()) == (len(set(nodes)), len(edges))
    assert (set(nodes), edges) == graph_in_tables(results(fit))


def names_in_pandas(path, column):
    frame = pandas.read_csv(path, sep="\t", dtype={column: str}, keep_default_na=False)
    return list(frame[column])


def names_in_r(path, column):
    script = """
        given <- commandArgs(TRUE)
        frame <- read.delim(given[1], colClasses = "character", na.strings = "", encoding = "UTF-8")
        for (name in frame[[given[2]]]) cat(as.character(charToRaw(name)), "\\n")
    """
    done = subprocess.run(
        ["Rscript", "-", path, column], input=script, text=True, capture_output=True, check=True
    )
    assert done.stderr == ""
    return [bytes.fromhex(line).decode() for line in done.stdout.splitlines()]


@pytest.mark.parametrize("names_in", [names_in_pandas, names_in_r])
def test_tables_load_with_their_names_intact(results, names_in):
    folder = results("awkward")
    for file, columns in NAME_COLUMNS.items():
        for column in columns:
            names = names_in(folder / file, column)
            assert names == [row[column] for row in table(folder / file)]
            if len(columns) == 1:
                assert [unguarded(name) for name in names[: len(AWKWARD_NAMES)]] == AWKWARD_NAMES
