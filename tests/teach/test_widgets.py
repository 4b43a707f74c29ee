"""Figures under a kernel: typed values, progress, and work that is no longer wanted."""

from threading import Event

import pytest

import twosided as ts
from twosided import teach, viz
from twosided._support import progress
from twosided.viz import widget

TIED = ts.Market([0, 0.6, 0.6], [1, 1, 0.6])


@pytest.fixture
def figure(monkeypatch):
    shown = []
    monkeypatch.setattr(viz.sliders, "show_widget", lambda made, *_: shown.append(made))
    return lambda draw, **sliders: viz.figure(draw, "", **sliders) or shown[0]


def ask(made, action="", **values):
    made.hear(None, {"id": action or 1, "request": {"values": values, "action": action}})
    widget._PAINTER.submit(int).result()
    return made.view


def curve(T, n):
    run = ts.simulate(ts.Bisection, ts.Market([0], [0.6] * n), T)
    return viz.regret_curves(f"n = {n}, T = {viz.label(T)}", {"bisection": run})


def test_a_typed_value_is_drawn_or_gets_one_sentence_and_no_plot(figure):
    made = figure(curve, T=[10, 2**64], n=3)
    assert "n = 3, T = 2⁶⁴" in made.view["html"]
    assert "n = 7, T = 5,000" in ask(made, "set n", T="5000", n="7")["html"]
    assert "T = 2⁴⁰⁹⁶" in ask(made, "set T", T="2^4096", n="2")["html"]
    view = ask(made, "set n", T="10", n="2.5")
    assert view["errors"] == {"n": "n must be a whole number from 1 to 10,000, got 2.5"}
    assert view["html"] == ""


def test_a_limit_that_the_drawing_meets_is_blamed_on_the_value_that_was_changed(figure):
    made = figure(lambda d: ts.SteinerGFT(1, 1, 9, d) and teach.posted(TIED, 0.5), d=[2])
    view = ask(made, "set d", d="21")
    assert "from 1 to 20" in view["errors"]["d"] and view["html"] == ""


def test_a_slow_figure_reports_its_progress_and_gives_way_to_a_newer_value(figure):
    told = Event()

    def draw(n):
        with progress.bar(None, "a rule", "rounds") as bar:
            while n == 2:
                bar.update()
        return teach.posted(TIED, 0.5, why=f"n is {n}.")

    made = figure(draw, n=[1])
    made.send = lambda message: "a rule" in message["words"] and told.set()
    made.hear(None, {"id": 7, "request": {"values": {"n": "2"}}})
    assert told.wait(60)
    assert "n is 3." in ask(made, n="3")["html"]


def test_outside_the_tests_a_claim_that_fails_is_a_note(capsys, monkeypatch):
    monkeypatch.delenv("PYTEST_CURRENT_TEST")
    with teach.claims() as claim:
        claim("it rises", lambda: False)
    assert "no longer hold:\n- “it rises”" in capsys.readouterr().out


def test_a_claim_that_fails_names_its_sentence_and_position(capsys):
    with pytest.raises(AssertionError) as failure, teach.claims() as claim:
        claim("it rises", lambda T, n: T * n < 2**70, T=[4, 2**64], n=[3, 128])
        claim("it holds", lambda: True)
        claim("the fifth is last", lambda: TIED.costs[4])
    assert "“it rises” (T = 2⁶⁴, n = 128)" in str(failure.value)
    assert "fifth" in str(failure.value) and "it holds" not in str(failure.value)
    assert capsys.readouterr().out == ""
