"""What can be done with a result."""

import html
import pickle
import re

import amcr
import numpy as np
import pandas as pd
import pytest
from conftest import EXAMPLE, PROJECT, assert_has_the_tables_of, command, read


@pytest.fixture
def result(example):
    return amcr.fit(*example)


def test_predictions_are_the_commands_and_follow_b(tmp_path, example, example_folder, result):
    x = example[0]
    command("predict", "--fit", example_folder, "--x", EXAMPLE[0], "--out", tmp_path / "p.tsv")
    expected = read(tmp_path / "p.tsv", index_col=0)
    pd.testing.assert_frame_equal(
        result.predict(x.iloc[::-1, ::-1]), expected[::-1], check_exact=True
    )
    by_hand = x.to_numpy() @ result.B + result.responses["intercept"].to_numpy()
    np.testing.assert_allclose(by_hand, expected, atol=1e-12)
    numbered = x.reset_index(drop=True)
    for some in numbered, numbered.iloc[[7, 2]]:
        assert result.predict(some).index.equals(some.index)


def test_it_survives_pickling_saving_and_loading(tmp_path, example, example_folder, result):
    thawed = pickle.loads(pickle.dumps(result))
    assert_has_the_tables_of(thawed, example_folder)
    assert thawed.predict(example[0]).equals(result.predict(example[0]))
    for name, own in {
        "fresh": result,
        "thawed": thawed,
        "loaded": amcr.load(example_folder),
    }.items():
        own.save(tmp_path / name)
        assert_has_the_tables_of(result, tmp_path / name)
    other = amcr.fit(*example, rounds=1)
    with pytest.raises(ValueError, match="`force`"):
        other.save(tmp_path / "fresh")
    other.save(tmp_path / "fresh", force=True)
    assert amcr.load(tmp_path / "fresh").summary["settings"]["rounds"] == 1


def test_nominal_results_stay_in_their_folder_and_are_saved_from_it(tmp_path, example):
    x, y = example
    at = [
        pd.DataFrame({"chr": "1", "pos": 1 + np.arange(own.shape[1])}, own.columns)
        for own in example
    ]
    result = amcr.fit(x, y, nominal=True, x_positions=at[0], y_positions=at[1], out=tmp_path / "a")
    pickle.loads(pickle.dumps(result)).save(tmp_path / "b")
    assert len(read(tmp_path / "b/nominal.1.tsv.gz")) == x.shape[1] * y.shape[1]


def test_a_released_folder_opens():
    folder = PROJECT / "cli/tests/released/5fee3c3/results"
    result = amcr.load(folder)
    assert_has_the_tables_of(result, folder)
    assert result.checks.empty and "coefficients" in repr(result)


def test_a_table_that_it_lacks_is_named(result):
    with pytest.raises(AttributeError, match="no table 'cis'; it has coefficients, edges"):
        _ = result.cis


def test_the_graph_has_the_tables(example):
    x, y = example
    y = y.rename(columns={y.columns[0]: amcr.fit(x, y).coefficients["covariate"][0]})
    result = amcr.fit(x, y, modules=True)
    graph, whole = result.to_networkx(), result.to_networkx(covariates=True)
    assert list(graph) == list(y) and len(graph.edges) == len(result.edges)
    source, target, value = result.edges.iloc[0][:3]
    assert graph.edges[source, target]["partial_correlation"] == value
    assert graph.nodes[result.modules["response"][0]]["module"] == 1
    assert len(whole.edges) == len(result.edges) + len(result.coefficients)
    assert len(whole) == len(graph) + result.coefficients["covariate"].nunique()


def test_plots_draw_every_entry_and_names_stay_text(example, result):
    dots = result.plot().collections
    assert sum(len(own.get_offsets()) for own in dots) == len(result.coefficients)
    x, y = example
    drawn = amcr.fit(x, y.rename(columns=r"$\no{{{}$".format)).plot("network")
    drawn.figure.canvas.draw()
    assert len(drawn.lines) == len(result.edges)
    assert not amcr.fit(x, y, lambda_=(np.inf, np.inf)).plot("network").lines


def test_a_notebook_gets_the_report_in_a_frame(result):
    frame = re.fullmatch(r'<iframe [^<>]*srcdoc="([^"<>]*)"></iframe>', result._repr_html_())
    assert html.unescape(frame[1]).lower().startswith("<!doctype html>")
