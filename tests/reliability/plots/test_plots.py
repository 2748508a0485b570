import networkx as nx
import numpy as np
import pytest
import sympy
from matplotlib import pyplot
from matplotlib.colors import to_hex

from relideal import reliability as r, systems as s
from relideal.algebra import MonomialIdeal

NAMES = [r"$\bad{$", "λ & 5%"]


@pytest.fixture(autouse=True)
def _drawn():
    """Drawing is when matplotlib would trip over a name."""
    yield
    for number in pyplot.get_fignums():
        pyplot.figure(number).canvas.draw()
    pyplot.close("all")


@pytest.mark.parametrize("system", [s.state_sum(4, 2, 3, names=NAMES), s.k_out_of_n([3, 2, 2], 3)])
def test_staircase(system):
    paths, cuts = r.plot_staircase(system, 1).lines
    for line, vectors in ((paths, system.minimal_paths(1)), (cuts, system.minimal_cuts(1))):
        data = line.get_data_3d() if len(system.names) == 3 else line.get_data()
        assert list(zip(*data, strict=True)) == vectors


def test_a_plot_uses_the_axes_given():
    ax = pyplot.figure().add_subplot()
    model = r.Model(s.k_out_of_n([1, 2], 2), r.iid([0.1, 0.4, 0.5]))
    assert r.plot_distribution(model, ax=ax) is ax
    assert [bar.get_height() for bar in ax.patches] == [0.01, 0.74, 0.25]
    with pytest.raises(r.InputError, match="3d"):
        r.plot_staircase(MonomialIdeal([(1, 1, 1)]), ax=ax)


def test_reliability_comes_from_the_stable_form():
    symbol = sympy.Symbol(NAMES[0])
    model = r.Model(s.k_out_of_n(50, 100), r.iid([1 - symbol, symbol]))
    curve = r.plot_reliability(model).lines[0].get_ydata()
    assert (curve[0], curve[-1]) == (0, 1)
    assert np.diff(curve).min() > -1e-14


def test_bounds_enclose_the_curves():
    model = r.Model(s.k_out_of_n(2, 4), r.iid(r.degrading(1)))
    ax = r.plot_reliability(model, points=[0.5, 1], bounds="path-cut")
    heights = ax.collections[0].get_paths()[0].vertices[:, 1]
    assert (
        heights.min() < min(ax.lines[0].get_ydata()) < max(ax.lines[0].get_ydata()) < heights.max()
    )
    *lines, exact = r.plot_truncations(model.subs(t=1), methods=["betti"]).lines
    assert [line.get_ydata()[-1] for line in lines] == pytest.approx([exact.get_ydata()[0]] * 2)


def test_infinite_importance():
    model = r.Model(s.parallel(NAMES[0], s.series(NAMES[1], "c")), r.iid([0.1, 0.9]))
    assert r.plot_importance(model, 1, "risk-reduction").texts[0].get_text() == "∞"


def test_network_highlights():
    graph = nx.MultiDiGraph([(NAMES[0], 1), (NAMES[0], 1), (1, 1), (1, (2, 3))])
    system = s.network(graph, [NAMES[0], (2, 3)], failing="both", max_state=2)
    path = system.minimal_paths(2)[0]
    colors = [to_hex(patch.get_edgecolor()) for patch in r.plot_network(system, path=path).patches]
    assert [color == "#0072b2" for color in colors] == [a > 0 for a in path[:4]]


def test_trees():
    assert (
        len(r.plot_tree(s.k_out_of_n(1, 2, names=NAMES).ideal().mayer_vietoris_tree()).texts) == 3
    )
    with pytest.raises(r.LimitError, match="600"):
        r.plot_tree(s.k_out_of_n(5, 10).ideal().mayer_vietoris_tree())


def test_curves_in_time():
    repaired = r.Model(s.series("a"), [r.repairable(1, 3)])
    axes = r.plot_reliability(repaired, points=[0, 100], bounds="min-max")
    assert (axes.get_ylabel(), axes.lines[0].get_ydata().tolist()) == ("availability", [1, 0.75])
    ageing = r.Model(s.series("a"), [r.weibull(scale=1, shape=2)])
    hazard = r.plot_reliability(ageing, points=[1, 2], quantity="hazard").lines[0].get_ydata()
    assert hazard == pytest.approx([2, 4])


def marked(axes):
    """The labels that stand in a highlighted box."""
    boxes = [patch for patch in axes.patches if 0 < patch.get_facecolor()[3] < 1]
    return {
        t.get_text()
        for t in axes.texts
        if any(b.get_path().contains_point(t.get_position()) for b in boxes)
    }


def test_blocks_highlight_a_cut_or_a_path():
    system = s.series("tank", s.at_least(2, "a", "b", "c"), s.parallel(*NAMES))
    assert marked(r.plot_blocks(system, cut=["a", "b"])) == {"a", "b"}
    assert marked(r.plot_blocks(system, path=(1, 0, 1, 1, 0, 0))) == {"tank", "b", "c"}
    with pytest.raises(r.LimitError, match="readable"):
        r.plot_blocks(s.k_out_of_n(2, 60))


def test_blocks_of_several_thresholds_and_of_performances():
    def labels(system):
        return [label.get_text() for label in r.plot_blocks(system).texts]

    pumps = s.total(s.unit("a", [0, 1]), s.unit("b", [0, 2]))
    assert labels(s.k_out_of_n([1, 2], 3)) == ["1, 2 of 3", "x1", "x2", "x3"]
    assert labels(s.k_out_of_n(1, 3, "F", max_state=2)) == ["x1", "x2", "x3"]
    assert labels(s.bottleneck(pumps, s.unit("pipe", [0, 2]))) == ["+", "a", "b", "pipe"]
    assert labels(s.unit("a", [0, 1, 5])) == ["a"]


def test_a_cut_highlights_what_occurs_in_a_fault_tree():
    tree = s.fault_tree({"dark": {"or": [NAMES[0], "power"]}, "power": {"and": ["grid", "diesel"]}})
    assert marked(r.plot_fault_tree(tree, cut=["grid", "diesel"])) == {
        "dark",
        "power",
        "grid",
        "diesel",
    }
    assert marked(r.plot_fault_tree(tree, cut=["grid"])) == {"grid"}


def test_a_path_is_traced_through_the_diagram_until_it_is_decided():
    axes = r.plot_diagram(s.k_out_of_n(2, 4), path=(1, 0, 1, 0))
    assert sum(line.get_linewidth() == 3 for line in axes.lines) == 3
    assert sum(line.get_marker() == "o" for line in axes.lines) == 6


def test_an_ideal_takes_the_paths_and_cuts_of_its_system():
    def traced(axes):
        return [line.get_xydata().tolist() for line in axes.lines if line.get_linewidth() == 3]

    system = s.k_out_of_n([3, 2, 2], 3)
    for marking in ({"cut": system.minimal_cuts(1)[0]}, {"path": (3, 3, 0)}, {"cut": ["x1"]}):
        of_system = traced(r.plot_diagram(system, 1, **marking))
        assert traced(r.plot_diagram(system.ideal(1), **marking)) == of_system != []


def test_the_labels_of_a_tree_do_not_overlap():
    axes = r.plot_tree(s.k_out_of_n(3, 5).ideal().mayer_vietoris_tree())
    axes.figure.canvas.draw()
    boxes = [text.get_window_extent() for text in axes.texts]
    assert len(boxes) > 30
    assert not any(a.overlaps(b) for place, a in enumerate(boxes) for b in boxes[:place])


def test_a_lattice_goes_row_by_row():
    axes = r.plot_lattice(s.lattice((2, 2), (2, 3)), cut=(1, 0, 0, 1, 0, 0))
    assert marked(axes) == {"x2", "x3", "x5", "x6"}
    assert len({text.get_position()[1] for text in axes.texts[:3]}) == 1


def test_a_process_shows_each_rate():
    model = r.Model(s.series("a", "b"), [r.standby([1, 2]), r.weibull(scale=1, shape=2)])
    assert sorted(filter(None, (t.get_text() for t in r.plot_process(model, "a").texts))) == [
        "0",
        "1",
        "1",
        "1",
        "2",
    ]
    with pytest.raises(r.InputError):
        r.plot_process(model, "b")


def test_capacity_is_the_chance_of_meeting_each_amount():
    model = r.Model(s.total(s.unit("a", [0, 2]), s.unit("b", [0, 3])), r.tails(0.9))
    (line,) = r.plot_capacity(model).lines
    for amount, chance in line.get_xydata()[:-1]:
        assert chance == pytest.approx(float(model.availability(demand=amount)))


def test_a_slider_past_what_is_possible_shows_the_error():
    slider, table = r.explore(r.Model(s.series("a"), r.tails("p")), {"p": (0, 2)}).children
    slider.value = 1.5
    assert "<table" not in table.value
    slider.value = 0.25
    assert "0.75" in table.value


def texts(axes):
    return [text.get_text() for text in axes.texts if text.get_text()]


def test_any_module_is_a_box():
    line = s.consecutive(2, 3, names=["a", "b", "c"]).substitute({"b": s.parallel("b1", "b2")})
    axes = r.plot_blocks(s.series("hub", line, s.consecutive(2, 500)), cut=["b1", "x7"])
    small, large = (text for text in texts(axes) if text.startswith("linear consecutive"))
    assert set(texts(axes)) == {"hub", "a", "b1", "b2", "c", small, large}
    assert marked(axes) == {"b1", large}
    assert "500 parts" in " ".join(large.split())
    assert texts(r.plot_blocks(s.series("a", s.parallel("b", "c")).dual()))[1:] == ["a", "b", "c"]


def test_a_curve_takes_a_label_and_line_options():
    model = r.Model(s.k_out_of_n([1, 2], 2), r.iid(["(1 - p)/2", "(1 - p)/2", "p"]))
    axes = r.plot_reliability(model, label="pair", linestyle="--")
    r.plot_reliability(model, 1, label="$x$", color="black", ax=axes)
    legend = [text.get_text() for text in axes.get_legend().get_texts()]
    assert legend == ["pair, $R_{1}$", "pair, $R_{2}$", "$x$"]
    assert (axes.lines[1].get_linestyle(), axes.lines[2].get_color()) == ("--", "black")
    assert r.plot_capacity(model.subs(p=0.5), label="plant", c="red").lines[0].get_color() == "red"
    with pytest.raises(r.InputError, match="colour"):
        r.plot_reliability(model, colour="red")


@pytest.mark.parametrize(
    ("law", "quantity"),
    [(r.exponential(1), "unreliability"), (r.repairable(1, 1), "unavailability")],
)
def test_a_small_chance_has_a_logarithmic_axis(law, quantity):
    model = r.Model(s.parallel("a", "b"), r.iid(law))
    axes = r.plot_reliability(model, points=[0, 1e-12], quantity=quantity, bounds="path-cut")
    assert axes.get_yscale() == "log"
    assert axes.lines[0].get_ydata()[1] == pytest.approx(1e-24, rel=1e-9, abs=0)
    band = axes.collections[0].get_paths()[0].vertices
    assert band[:, 1].max() == pytest.approx(1e-24, rel=1e-9, abs=0)


def test_an_axis_has_no_offset():
    model = r.Model(s.parallel("a", "b"), r.iid(r.repairable(1e-3, 1)))
    axes = r.plot_reliability(model, points=[0, 5, 10])
    axes.figure.canvas.draw()
    assert axes.yaxis.get_offset_text().get_text() == ""


def test_a_network_s_edges_show_their_names():
    system = s.network([("s", "t"), ("s", "t"), ("t", "t")], ["s", "t"], names=[*NAMES, "loop"])
    assert set(texts(r.plot_network(system))) == {r"\$\bad{\$", NAMES[1], "loop", "s", "t"}
    assert texts(r.plot_network(system, names=False)) == ["s", "t"]


def test_no_arc_crosses_a_rate():
    rates = {(a, b): f"lambda_{a}*(1 - c_{b})" for a in range(5) for b in range(5) if a != b}
    rates |= {(1, 0): 1e-6, (2, 0): "mu/2", (3, 0): "`a & b`", (4, 0): "`mu_a\\b`"}
    axes = r.plot_process(r.Model(s.series("a", max_state=4), [r.transitions(rates)]))
    axes.figure.canvas.draw()
    assert {r"$\lambda_{0} (1 - c_{1})$", r"$1 \times 10^{-6}$", "a & b"} <= set(texts(axes))
    arcs = [text.arrow_patch for text in axes.texts if hasattr(text, "arrow_patch")]
    paths = [arc.get_path().transformed(arc.get_transform()) for arc in arcs]
    curves = [curve for path in paths for curve, _ in path.iter_bezier() if curve.degree == 2]
    points = np.concatenate([curve(np.linspace(0, 1, 500)) for curve in curves])
    labels = [text for text in axes.texts if len(text.get_text()) > 1]
    assert len(labels) == len(arcs) == 20
    assert [x.get_text() for x in labels if x.get_window_extent().count_contains(points)] == []
