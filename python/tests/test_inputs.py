"""Data as users hold them, and data that are wrong."""

import subprocess
import sys

import amcr
import anndata
import numpy as np
import pandas as pd
import pytest
from conftest import EXAMPLE, assert_has_the_tables_of
from scipy import sparse

pytestmark = pytest.mark.filterwarnings("error::amcr.AmcrWarning")


@pytest.mark.parametrize(
    "form",
    [
        lambda x: x.astype("int8"),
        lambda x: x.astype("Int64"),
        lambda x: x.astype(object),
        lambda x: x.astype({x.columns[3]: "float32"}),
        lambda x: anndata.AnnData(x.astype("float32")),
        lambda x: anndata.AnnData(
            sparse.csr_matrix(x), pd.DataFrame(index=x.index), pd.DataFrame(index=x.columns)
        ),
        lambda _: EXAMPLE[0],
        lambda _: [str(EXAMPLE[0])],
    ],
)
def test_every_form_of_x_gives_the_same_tables(example, example_folder, form):
    x, y = example
    assert_has_the_tables_of(amcr.fit(form(x[::-1]), y), example_folder)


def test_a_layer_is_chosen_by_name(example, example_folder):
    x, y = example
    data = anndata.AnnData(y * 0, layers={"logs": y.to_numpy()})
    assert_has_the_tables_of(amcr.fit(x, data, layer="logs"), example_folder)
    with pytest.raises(ValueError, match="no layer 'counts'"):
        amcr.fit(x, data, layer={"y": "counts"})


def test_arrays_go_by_position_and_numbered_frames_by_index(example):
    x, y = example
    expected = amcr.fit(x, y).B.toarray()
    numbered = [frame.reset_index(drop=True) for frame in example]
    for given in [
        (x.to_numpy(), np.asfortranarray(y)),
        (sparse.coo_array(x), y.to_numpy().tolist()),
        numbered,
        (numbered[0], numbered[1].sample(frac=1, random_state=1)),
    ]:
        np.testing.assert_allclose(amcr.fit(*given).B.toarray(), expected, atol=1e-9)


def test_every_way_to_say_missing_is_the_same(example):
    x, y = (frame.to_numpy() for frame in example)
    is_missing = np.arange(x.size).reshape(x.shape) % 97 == 0
    fits = []
    for given, settings in [
        (np.where(is_missing, np.nan, x), {}),
        (np.ma.array(x, mask=is_missing), {}),
        (pd.DataFrame(x, dtype="Int8").mask(is_missing), {}),
        (pd.DataFrame(x, dtype=object).mask(is_missing, pd.NA), {}),
        (np.where(is_missing, -9, x).astype("int8"), {"na_value": -9}),
    ]:
        with pytest.warns(amcr.AmcrWarning, match=f"filled {is_missing.sum()} missing"):
            fits.append(amcr.fit(given, y, **settings).coefficients)
    assert all(fit.equals(fits[0]) for fit in fits)


def test_categories_are_adjusted_for_whatever_their_labels(example):
    x, y = example
    batch = pd.Series(np.arange(len(y)) % 3, index=y.index, name="batch")
    y = y.add(10 * (batch == 1), axis=0)
    fits = [
        amcr.fit(x, y, batch.astype("category")),
        amcr.fit(x, y, batch.map("b{}".format)),
        amcr.fit(x, y, batch, categorical="batch"),
    ]
    for fit in fits:
        np.testing.assert_allclose(fit.B.toarray(), fits[0].B.toarray(), atol=1e-9)
        assert fit.adjustment_effects["beta"].max() == pytest.approx(10, abs=1.5)


def test_relatives_and_exclusions_are_given_in_memory(example):
    x, y = example
    donors = pd.Series([f"d{i // 2}" for i in range(len(y))], index=y.index)
    with pytest.warns(amcr.AmcrWarning, match="left out 2 samples"):
        result = amcr.fit(x, y, related=donors, exclude_samples=y.index[:2])
    assert result.summary["n"] == len(y) - 2
    assert result.summary["inputs"]["related"]["format"] == "groups"


def with_infinity(frame):
    frame = frame.astype(float)
    frame.iloc[4, 2] = np.inf
    return frame


@pytest.mark.parametrize(
    ("spoil", "cause"),
    [
        (lambda x, y: (x, with_infinity(y)), "y: row 5 .*column 3 .*is infinite"),
        (lambda x, y: (pd.DataFrame(), y), "x: it has no rows"),
        (lambda x, y: (x, y[[]]), "y: it has no columns"),
        (lambda x, y: (x.assign(sex="f"), y), "x: the column 'sex' holds text"),
        (lambda x, y: (x, y.set_axis(["a"] * y.shape[1], axis=1)), "duplicate column names"),
        (lambda x, y: (x, y.set_axis(["s"] * len(y))), "'s'"),
        (lambda x, y: (x, y[:5].set_axis(list("abcde"))), "no sample in common"),
        (lambda x, y: (x.to_numpy(), y.to_numpy()[1:]), "cannot be matched by position"),
        (lambda x, y: (x.to_numpy() * 1j, y), "complex"),
        (lambda x, y: (np.zeros((3, 3, 3)), y), "3 dimensions"),
        (lambda x, y: ([[1, 2], [3]], y), "no matrix"),
        (lambda x, y: (object(), y), "0 dimensions"),
        (lambda x, y: (None, y), "`x` is needed"),
        (lambda x, y: ("absent.tsv", y), "absent.tsv"),
        (lambda x, y: (np.broadcast_to(1.0, (10**6, 10**7)), y), "does not fit"),
        (lambda x, y: (x[:5], y[:5]), "at least 10 samples"),
    ],
)
def test_wrong_data_raise_an_error_that_names_the_cause(example, spoil, cause):
    with pytest.raises(ValueError, match=cause):
        amcr.fit(*spoil(*example))


@pytest.mark.parametrize(
    ("settings", "cause"),
    [
        ({"min_maf": 2}, "`min_maf` is 2, and must be from 0 to 0.5"),
        ({"folds": 3}, 'add tune="cv", or leave out `folds`'),
        ({"lambda_": 1}, "`lambda_` is 1, and must be two numbers"),
        ({"rounds": 1.5}, "whole number"),
        ({"stability": -1}, "not negative"),
        ({"seed": 2**64}, "smaller"),
        ({"seed": 10**50}, "cannot take"),
        ({"fix": "yes"}, "true or false"),
        ({"preset": "fast"}, "'default' or 'paper'"),
        ({"minmaf": 0.1}, "nearest is `min_maf`"),
        ({"connect": "node:1"}, "no setting of a fit"),
        ({"workers": 0}, "from 1 to 1024"),
        ({"nominal": True}, "give `out`"),
        ({"loci": True}, "position"),
    ],
)
def test_wrong_settings_are_named_as_python_spells_them(example, settings, cause):
    with pytest.raises(amcr.InputError, match=cause):
        amcr.fit(*example, **settings)


def test_a_check_warns_with_a_class_of_its_own_at_the_callers_line(example):
    x, y = example
    y = np.exp(2 * y)
    with pytest.warns(amcr.AmcrWarning) as caught:
        result, found = amcr.fit(x, y), amcr.check(x, y)
    fired = [own for own in caught if own.category is amcr.CheckWarning]
    assert [own.message.code for own in fired] == 2 * list(result.checks["code"]) != []
    assert {own.filename for own in fired} == {__file__}
    assert found.equals(result.checks)
    assert 'normalise="rank"' in amcr.fit(x, y, fix=True).fixes
    with pytest.warns(amcr.CheckWarning), pytest.raises(ValueError, match="`strict` refuses"):
        amcr.fit(x, y, strict=True)


def test_whole_genotypes_are_never_held_as_doubles():
    script = """
import resource, numpy as np, amcr
random = np.random.default_rng(1)
x = random.integers(0, 3, (1000, 60_000), dtype="int8")
y, fit = random.normal(size=(1000, 2)) + x[:, :2], amcr.fit
before = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
assert len(fit(x, y, threads=1).coefficients) >= 2
print(1024 * (resource.getrusage(resource.RUSAGE_SELF).ru_maxrss - before) / x.size)
"""
    run = subprocess.run([sys.executable, "-c", script], check=True, capture_output=True)
    assert float(run.stdout) < 4
