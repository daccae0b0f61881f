import numpy as np
import pytest
from scipy.integrate import solve_ivp

from fishtargets.advice.equilibrium.effort_from_cost_share import effort_for_shares
from fishtargets.generator.optimum import best_effort
from fishtargets.model.growth import MODELS, GrowthModel, PellaTomlinson, shape_for

SURPLUS = {"fox": lambda b: -b * np.log(b), "schaefer": lambda b: b * (1 - b)}


@pytest.mark.parametrize("name", MODELS)
@pytest.mark.parametrize("pressure", [0.1, 0.5, 0.8])
def test_depletion_is_where_the_dynamics_settle(name, pressure):
    path = solve_ivp(lambda _, b: SURPLUS[name](b) - pressure * b, (0, 200), [1.0], rtol=1e-9)
    assert MODELS[name].depletion(np.array(pressure)) == pytest.approx(path.y[0, -1], abs=1e-5)


@pytest.mark.parametrize("model", MODELS.values())
def test_yield_peaks_at_msy_and_has_the_stated_slope(model):
    pressure = np.linspace(0, 0.99 if model.name == "schaefer" else 4, 9901)
    depletion = model.depletion(pressure)
    catch = pressure * depletion
    assert depletion[catch.argmax()] == pytest.approx(model.msy_depletion, abs=1e-3)
    assert pressure[catch.argmax()] == pytest.approx(model.msy_pressure, abs=1e-3)
    assert model.marginal_yield(pressure) == pytest.approx(np.gradient(catch, pressure), abs=1e-3)
    assert model.pressure(depletion) == pytest.approx(pressure)


SHAPES = [0.3, 0.7, 1.478, 3.5]


@pytest.mark.parametrize("shape", SHAPES)
def test_any_shape_settles_where_its_equation_does(shape):
    curve, pressure = PellaTomlinson(shape), np.array(0.8 / shape)

    def change(_, b):
        return b * (1 - b ** (shape - 1)) / (shape - 1) - pressure * b

    settled = solve_ivp(change, (0, 500), [1.4], rtol=1e-10, atol=1e-12).y[0, -1]
    assert curve.depletion(pressure) == pytest.approx(settled, abs=1e-7)
    assert curve.pressure(np.array(settled)) == pytest.approx(pressure, abs=1e-6)


@pytest.mark.parametrize("shape", SHAPES)
def test_any_shape_has_the_stated_msy_and_slopes(shape):
    curve, pressure = PellaTomlinson(shape), np.linspace(0.01, 1.2 / shape, 20_001)
    depletion, slope = curve.slopes(pressure)
    bend = curve.curvature(pressure, slope)
    catch, inner = pressure * depletion, slice(2, -2)
    assert depletion[catch.argmax()] == pytest.approx(curve.msy_depletion, abs=1e-4)
    assert pressure[catch.argmax()] == pytest.approx(curve.msy_pressure, rel=1e-3)
    for stated, values, against in (
        (slope, depletion, pressure),
        (bend, slope, pressure),
        (curve.marginal_yield(pressure), catch, pressure),
        (curve.surplus_slope(depletion), catch, depletion),
    ):
        assert abs(stated - np.gradient(values, against))[inner].max() <= 1e-4


@pytest.mark.parametrize("model", MODELS.values())
def test_fox_and_schaefer_are_cases(model):
    general, pressure = PellaTomlinson(model.shape), np.linspace(0, 3, 26)
    assert general.msy_depletion == pytest.approx(model.msy_depletion)
    assert np.allclose(general.slopes(pressure), model.slopes(pressure), atol=1e-8)
    assert np.allclose(general.marginal_yield(pressure), model.marginal_yield(pressure), atol=1e-8)


def test_the_shape_is_found_from_b_msy():
    wanted = np.r_[np.linspace(0.05, 0.9, 200), np.exp(-1)]
    assert PellaTomlinson(shape_for(wanted)).msy_depletion == pytest.approx(wanted, rel=1e-8)


@pytest.mark.parametrize("shape", SHAPES)
def test_a_third_model_is_not_solved_as_fox_or_schaefer(shape):
    model = GrowthModel("third", shape, float(PellaTomlinson(shape).msy_depletion))
    earning, vulnerability = np.array([[3.0], [1.0]]), np.array([[0.1], [0.16]])
    efforts = np.linspace(0, 40, 400_001)
    rates = earning * np.maximum(1 - (shape - 1) * vulnerability * efforts, 0) ** (1 / (shape - 1))
    top = (efforts * (rates.sum(axis=0) - 1.5)).argmax()
    found = best_effort(model, earning, vulnerability, np.array([1.5]))
    assert found == pytest.approx(efforts[top], abs=2e-4)
    total = rates[:, [top]].sum(axis=0)
    anchored = effort_for_shares(model, rates[:, [top]] / total, vulnerability, 1.5 / total)
    assert anchored == pytest.approx(efforts[top], abs=1e-3)
