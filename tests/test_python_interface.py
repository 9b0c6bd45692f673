import dataclasses
import pickle

import pytest
from matplotlib.figure import Figure

import bracing
from bracing.report import wording


@pytest.fixture(scope="module")
def results():
    return bracing.check(bracing.example("floor-beam"))


def test_models_and_results_are_immutable(results):
    with pytest.raises(ValueError, match="frozen"):
        results.model.brace[0].stiffness = 1
    with pytest.raises(dataclasses.FrozenInstanceError):
        results[0].load_ratio = 2
    assert hash(results) == hash(pickle.loads(pickle.dumps(results)))


def test_models_and_results_survive_pickling(results):
    copy = pickle.loads(pickle.dumps(results))
    assert copy == results
    assert bracing.check(copy.model) == results


def test_a_result_does_not_depend_on_what_ran_before(results):
    assert bracing.check(results.model, ["inba"])[1] == results[5]


def test_results_are_indexed_by_position_or_by_method(results):
    assert [(r.method, r.combination) for r in results[:2]] == [
        ("elastic", "1.4D"),
        ("elastic", "1.2D + 1.6L"),
    ]
    assert results["inba"] is results[5] is results.governing
    assert results.adequate is True
    with pytest.raises(KeyError):
        results["shell-buckling"]


def test_results_show_as_text_and_as_a_notebook_table(results):
    assert str(results).startswith("ADEQUATE")
    assert results._repr_html_().count("<tr>") == 9
    assert wording.ratio(results[5].load_ratio) in results[5]._repr_html_()


def test_plot_draws_the_results_own_numbers(results):
    figure = results["inba"].plot(Figure())
    assert tuple(figure.axes[1].lines[0].get_ydata()) == results["inba"].stations.moment
    assert (
        tuple(figure.axes[3].lines[0].get_ydata()) == results["inba"].stations.stiffness_reduction
    )
    assert [axes.get_ylabel() for axes in results.plot(Figure()).axes[4:]] == [
        "inba mode",
        "elastic mode",
    ]


@pytest.mark.parametrize(("model", "methods"), [("girder.toml", None), (None, []), (None, ["fem"])])
def test_a_wrong_call_raises_input_error(results, model, methods):
    with pytest.raises(bracing.InputError):
        bracing.check(model or results.model, methods)


def test_a_ratio_below_one_never_prints_as_one():
    assert [wording.ratio(value) for value in (0.99996, 1.0, 1.2349)] == ["0.999", "1.000", "1.234"]
