"""AMCR keeps scikit-learn's conventions."""

import pickle

import amcr
import numpy as np
import pytest
from sklearn.model_selection import GridSearchCV, cross_val_score
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler
from sklearn.utils.estimator_checks import check_estimator

pytestmark = pytest.mark.filterwarnings("ignore::amcr.AmcrWarning")


def test_it_passes_scikit_learns_checks():
    check_estimator(amcr.AMCR(), on_skip=None)


def test_it_goes_by_position_and_has_the_coefficients_of_a_fit(example):
    x, y = example
    model = amcr.AMCR().fit(x, y.set_axis(y.index[::-1]))
    np.testing.assert_allclose(model.coef_, amcr.fit(x, y).B.T.toarray(), atol=1e-9)
    assert list(model.result_.responses["response"]) == list(y)


@pytest.mark.parametrize("top_x", [None, 20])
def test_predictions_follow_the_coefficients_also_after_pickling(example, top_x):
    x, y = (frame.to_numpy() for frame in example)
    for target in y, y[:, 1]:
        model = pickle.loads(pickle.dumps(amcr.AMCR(top_x=top_x, tune="cv").fit(x, target)))
        assert model.coef_.any() and model.predict(x).shape == target.shape
        np.testing.assert_allclose(
            model.predict(x), x @ model.coef_.T + model.intercept_, atol=1e-12
        )


def test_it_works_in_a_pipeline_and_in_cross_validation(example):
    x, y = example
    pipeline = make_pipeline(StandardScaler(), amcr.AMCR())
    real, mixed = (cross_val_score(pipeline, x, own, cv=3, n_jobs=2) for own in (y, y[::-1]))
    assert real.min() > 0 >= mixed.max()
    grid = {"amcr__lambda_": [(np.inf, np.inf), None]}
    assert GridSearchCV(pipeline, grid, cv=2).fit(x, y).best_params_ == {"amcr__lambda_": None}
