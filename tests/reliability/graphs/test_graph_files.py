"""Every line of a graph's file is an edge, or plainly none, or the file is refused."""

from fractions import Fraction
from itertools import product

import networkx as nx
import pytest
from hypothesis import given, settings, strategies as st

from relideal import InputError, InputWarning, Model, flow_network, load, network

# These graphs are a few lines long, and many leave a node out of reach.
pytestmark = pytest.mark.filterwarnings("ignore:no path leads")


@pytest.fixture
def read(with_file):
    def model(text, terminals="all", components=None, name="e.csv", **keys):
        system = {"type": "network", "file": name, "terminals": terminals, **keys}
        return with_file(name, text, system, components or {"iid": [0.1, 0.9]})

    return model


@pytest.mark.parametrize(
    ("text", "names"),
    [
        ("u,v\ns,a\na,t", "s-a a-t"),
        ("u,v\nv,w", "u-v v-w"),
        ("node1,node2\nnode2,node3", "node1-node2 node2-node3"),
        ("from_bus,to_bus\n1,2\n2,3", "1-2 2-3"),
        ("Knoten;Nachbar\n1;2\n2;3", "1-2 2-3"),
        ("edge,to,from\n1,2,1\n2,3,2\n3,3,1", "1-2 2-3 1-3"),
        (",source,target\n0,s,a\n1,a,t", "s-a a-t"),
        ("# A graph\n# FromNodeId\tToNodeId\n1\t2\n2\t3", "1-2 2-3"),
        ("# target source\na,s\nt,a", "s-a a-t"),
        ("% by hand\ns a # the main one\n// old: s t\na t", "s-a a-t"),
        ("s,a # main, and old\na,t", "s-a a-t"),
        ("s,Bus #1\nt,Bus #2\nBus #1,Bus #2", "s-Bus_#1 t-Bus_#2 Bus_#1-Bus_#2"),
        ("#1,#2\n#2,#3", "#1-#2 #2-#3"),
        ("s,New\u00a0York\nNew  York,Bode\u0301\nBodé\u200b,t", "s-New_York New_York-Bodé Bodé-t"),
        ("(0, 0) (1, 0) {}\n(0, 0) (0, 1) {'a': 1, 'b': 2}", "(0,_0)-(1,_0) (0,_0)-(0,_1)"),
        (
            "Our links\nNew York,Boston\n\nBoston,Salem\nMeasured in May 2020",
            "New_York-Boston Boston-Salem",
        ),
        ("Links of our plant\ns a\na t", "s-a a-t"),
        ("3\n1 2\n2 3", "1-2 2-3"),
        ("1\t2\n2 3\n3\t4", "1-2 2-3 3-4"),
        ("1 2 5\n2 3 7", "1-2 2-3"),
        ("1 2\n3 4", "1-2 3-4"),
        ("Source,Target,Type\ns,a,Directed\nt,a,Undirected", "s->a t-a"),
        ("from,to,one-way\ns,a,yes\nt,a,no", "s->a t-a"),
        ("from,to,bidirectional\ns,a,TRUE\nt,a,FALSE", "s-a t->a"),
        ("from,to,direction\ns,a,<-\nt,a,->", "a->s t->a"),
        ("from,to,type\ns,a,cable\nt,a,fibre", "s-a t-a"),
    ],
)
def test_edge_lists(read, text, names):
    assert [name.replace(" ", "_") for name in read(text).system.names] == names.split()


@pytest.mark.parametrize(
    ("text", "words", "keys", "names"),
    [
        ("von,nach\ns,a\na,t", "line 1.*`header = true`", {"header": True}, "s-a a-t"),
        ("x,y\ns,a\na,t", "line 1", {"header": False}, "x-y s-a a-t"),
        ("source,target\nsource,a", "`header", {"header": False}, "source-target source-a"),
        ("3 2\n1 2\n2 3", r"count.*`skip = \[1\]`", {"skip": [1]}, "1-2 2-3"),
        ("3 2\n1 2\n2 3", "`header = false`", {"header": False}, "3-2 1-2 2-3"),
        ("%%MatrixMarket\n3 3 2\n1 2 0.5\n2 3 0.5", "count", {"skip": [2]}, "1-2 2-3"),
        ("1,1,2\n2,2,3\n3,1,3", "`ends", {"ends": [2, 3]}, "1-2 2-3 1-3"),
        ("e1,s,a\ne2,a,t", "`ends", {"ends": [2, 3]}, "s-a a-t"),
        ("e 1 2\ne 2 3", "`ends", {"ends": [2, 3]}, "1-2 2-3"),
        ("Nr;von;nach\n1;1;2\n2;2;3\n3;1;3", "`ends", {"ends": ["von", "nach"]}, "1-2 2-3 1-3"),
        ("1 -> 2\n2 -> 3", "`ends|'->'", {"ends": [1, 3]}, "1->2 2->3"),
        ("s a\nspare line\na t", r"line 2.*`skip = \[2\]`", {"skip": [2]}, "s-a a-t"),
        ("s,a\nx,y\na,t", "`nodes`", {"nodes": ["x"]}, "s-a x-y a-t"),
        ("s,a\na,t\nt", "line 3.*lacks a node", {"skip": [3]}, "s-a a-t"),
        ("s,a #old\na,s", "with a comment", {"nodes": ["a #old"]}, "s-a_#old a-s"),
        (
            "from,to,direction\ns,a,north\na,t,east",
            "'north'.*`skip`",
            {"skip": ["direction"]},
            "s-a a-t",
        ),
        ("from,to,type\ns,a,Directed\na,t,", "`directed`", {"directed": True}, "s->a a->t"),
    ],
)
def test_what_a_key_settles(read, text, words, keys, names):
    with pytest.raises(InputError, match=words):
        read(text)
    assert [name.replace(" ", "_") for name in read(text, **keys).system.names] == names.split()


@pytest.mark.parametrize(
    "text",
    [
        "New York Boston\nBoston Salem",
        "0,1,1\n1,0,1\n1,1,0",
        "1 2 3\n2 3",
        "s a ; main\na t",
        "1 2\n2 3\n0 0",
        "nodes 3\nedges 2\n1 2\n2 3",
        "s,a,0,9\na,t,0,8",
        "s,a\na,t\ns t",
        's,"a\na,t',
        "source,target\ns,a,0.9",
        "s,a\nsource,target\na,t",
        "s,a\na,NA\nt,NA",
        "",
    ],
)
def test_what_is_no_edge_list(read, text):
    with pytest.raises(InputError, match="e.csv"):
        read(text)


@pytest.mark.parametrize(
    ("text", "name"),
    [
        ("s;a;0,9\na;t;0,8", "weight"),
        ("s a 0,9\na t 0,8", "weight"),
        ("s|a|90 %\na|t|80 %", "weight"),
        ("Our links\n\nWeight;target;source\n0,9;a;s\n0,8;t;a", "weight"),
        ("source,target,failure probability\ns,a,0.1\na,t,0.2", "failure probability"),
        ("source;target;q\ns;a;0,1\na;t;0,2", "q"),
        ('source,target,row\ns,a,"0.1, 0.9"\na,t,0.2 0.8', "row"),
    ],
)
def test_attributes(read, text, name):
    assert read(text, ["s", "t"], {"attribute": name}).reliability() == Fraction("0.72")


def test_attributes_that_are_refused(read):
    text = "source,target,failure rate,p\ns,a,0.1,n/a\na,t,0.2,0.8"
    with pytest.raises(InputError, match="s-a.*no value: n/a"):
        read(text, components={"attribute": "p"})
    with pytest.raises(InputError, match="`meaning"):
        read(text, components={"attribute": "failure rate"})
    keys = {"attribute": "failure rate", "meaning": "unreliability"}
    assert read(text, components=keys).reliability() == Fraction("0.72")


def test_capacities_with_decimal_commas(with_file):
    system = {"type": "flow", "file": "e.csv", "source": "s", "sink": "t", "capacities": "c"}
    model = with_file("e.csv", "from;to;c\ns;t;0 2,5 4", system, {"iid": [0.2, 0.3, 0.5]})
    assert model.system.demands == (Fraction(5, 2), 4)


@pytest.mark.parametrize(
    ("text", "words", "names"),
    [
        (
            "s,Bergen\nbergen,t\ns,t",
            "'Bergen' and 'bergen' are read as two",
            ("s-Bergen", "bergen-t", "s-t"),
        ),
        ("1,2\n2.0,3", "'2.0' and '2' are read as one", ("1-2", "2-3")),
        ("s,O'Hare\nO’Hare,t", "are read as one", ("s-O'Hare", "O'Hare-t")),
        ("a,b\nb,a", "two edges side by side", ("a-b", "b-a")),
    ],
)
def test_slips_are_read_with_a_warning(read, text, words, names):
    with pytest.warns(InputWarning, match=words):
        assert read(text).system.names == names


GML = """graph [ multigraph 0
  node [ id 7 label "A" ] node [ id 8 label "None" ] node [ id 9 label "None" ]
  edge [ source 7 target 8 key 0 q 1e-05 ] edge [ source 7 target 8 key 0 q 0.5 ]
  edge [ source 9 target 8 directed 1 q 0 ] ]"""


def test_gml_with_repeated_labels_and_edges(read):
    model = read(GML, ["None#9", 7], {"attribute": "q"}, name="g.gml")
    assert model.system.names == ("A-None#8", "A-None#8#2", "None#9->None#8")
    assert model.reliability() == 1 - Fraction(1, 200_000)
    assert read(GML, ["A", 9], name="g.gml").reliability() == 0
    assert read(GML, ["A", 9], name="g.gml", directed=False).reliability() == Fraction("0.891")
    with pytest.raises(InputError, match="unknown node 'None'; did you mean 'None#"):
        read(GML, ["A", "None"], name="g.gml")


GRAPHML = """<g:graphml xmlns:g="http://graphml.graphdrawing.org/xmlns" xmlns:y="y">
<g:key id="u" for="all" attr.name="up"><g:default>0.9</g:default></g:key>
<g:key id="d" for="node" yfiles.type="nodegraphics"/>
<g:graph edgedefault="directed">
<g:node id="n0"><g:data key="d"><y:ShapeNode><y:NodeLabel>Source<y:Model/></y:NodeLabel></y:ShapeNode></g:data></g:node>
<g:node id="n1"/><g:node id="n2"/>
<g:edge source="n0" target="n1"/>
<g:edge source="n2" target="n1" directed="false"><g:data key="u"> 0.8 </g:data></g:edge>
</g:graph></g:graphml>"""


@pytest.mark.filterwarnings("ignore:the terminal 'n0' has the attribute")
def test_graphml_with_a_prefix_defaults_labels_and_mixed_edges(read):
    keys = {"components": {"attribute": "up"}, "name": "g.graphml"}
    assert read(GRAPHML, ["Source", "n2"], failing="both", **keys).reliability() == Fraction(
        "0.648"
    )
    assert read(GRAPHML, ["n2", "n0"], **keys).reliability() == 0
    assert read(GRAPHML, ["n2", "n0"], directed=False, **keys).reliability() == Fraction("0.72")
    with pytest.raises(InputError, match="line 7: a hyperedge"):
        read(GRAPHML.replace('<g:edge source="n0" target="n1"', "<g:hyperedge"), **keys)


@pytest.mark.long
@settings(max_examples=150)
@given(
    st.lists(
        st.tuples(st.integers(0, 4), st.integers(0, 4), st.booleans()), min_size=1, max_size=7
    ),
    st.data(),
)
def test_mixed_graphs_against_a_search(tmp_path_factory, listed, data):
    edges, arcs = [edge[:2] for edge in listed], [edge[2] for edge in listed]
    nodes = data.draw(st.permutations(sorted({node for edge in edges for node in edge})))
    terminals = [*nodes[: data.draw(st.integers(1, 3))], nodes[-1]]
    system = network(edges, terminals, directed=arcs)
    flows = flow_network(
        edges, nodes[0], nodes[-1], capacities=[0, 1], demands=[1, 2], directed=arcs
    )
    for x in product((0, 1), repeat=len(edges)):
        graph = nx.DiGraph([(node, node) for node in nodes])
        for (u, v, arc), works in zip(listed, x, strict=True):
            graph.add_edges_from([(u, v), (v, u)][: 0 if not works else 1 if arc else 2])
        reached = nx.descendants(graph, nodes[0]) | {nodes[0]}
        assert (x in system.ideal()) == system.state(x) == reached.issuperset(terminals)
        assert (x in flows.ideal(1)) == (nodes[-1] in reached)
        assert (x in flows.ideal(2)) == (flows.state(x) == 2)
    failing = network(edges, terminals, directed=arcs, failing="both")
    x = data.draw(st.tuples(*[st.sampled_from([1, 1, 1, 0])] * len(failing.names)))
    assert (x in failing.ideal()) == failing.state(x)
    Model(system).save(path := tmp_path_factory.getbasetemp() / "mixed.toml")
    assert load(path).system.ideal() == system.ideal()


def test_gml_names_and_strings_over_several_lines(read):
    text = """graph [ comment "a [
    b" node [ id 0 name "1" note "x

    y" ] node [ id 1 name "2" ] node [ id 2 name "Oslo" ]
    edge [ source 0 target 1 p 0.9 ] edge [ source 1 target 2 p 0.5 ] ]"""
    keys = {"name": "g.gml", "components": {"attribute": "p"}}
    assert read(text, ["#1", "Oslo"], **keys).reliability() == Fraction(1, 2)
    with pytest.warns(InputWarning, match="'1' is read as the node of that id.*also names.*'0'"):
        assert read(text, ["1", "Oslo"], **keys).reliability() == Fraction(1, 2)


@pytest.mark.parametrize(
    ("text", "name", "told"),
    [
        ("from,to,FOR\n1,2,0.01", "FOR", "read as the chance of working"),
        ("from,to,q (%)\n1,2,0.5", "q (%)", "percentages"),
        ("# in per mille\nfrom,to,q\n1,2,0.5", "q", "may scale"),
    ],
)
def test_attributes_that_are_not_understood(read, text, name, told):
    with pytest.warns(InputWarning, match=told):
        read(text, components={"attribute": name})
