import numpy as np
import pytest
from scipy.sparse.csgraph import connected_components

from lpx.solver.lls.rules.base import layer_numbers
from lpx.solver.lls.rules.components import ordered_components


def plain_layers(size, tail, head, sides):
    """Raise each component's level until every edge into it is satisfied."""
    graph = np.zeros((size, size), dtype=bool)
    graph[tail, head] = True
    count, component = connected_components(graph, connection="strong")
    between = {(i, j) for i, j in zip(component[tail], component[head], strict=True) if i != j}
    level = [sides is not None and int(sides[component == k].mean() > 0.5) for k in range(count)]
    while late := {j for i, j in between if level[j] < level[i] + (sides is None)}:
        for j in late:
            level[j] += 1 if sides is None else 2
    return [np.flatnonzero(np.array(level)[component] == k).tolist() for k in sorted(set(level))]


@pytest.mark.parametrize("has_sides", [False, True])
def test_the_kernel_agrees_with_a_plain_version_on_random_graphs(has_sides):
    rng = np.random.default_rng(0)
    for _ in range(200):
        size = rng.integers(1, 30)
        tail, head = rng.integers(size, size=(rng.integers(2 * size), 2)).T
        sides = rng.random(size) < 0.5 if has_sides else None
        layers = ordered_components(size, tail, head, sides)
        assert [layer.tolist() for layer in layers] == plain_layers(size, tail, head, sides)


@pytest.mark.parametrize("seed", range(10))
def test_where_all_nodes_are_joined_each_component_is_a_layer_in_order(seed):
    height = np.random.default_rng(seed).uniform(0, 10, 12)
    edges = height[None, :] - height[:, None] > -1
    tail, head = np.nonzero(edges)
    layer_of = layer_numbers(ordered_components(12, tail, head))
    component = connected_components(edges, connection="strong")[1]
    assert (layer_of[tail] <= layer_of[head]).all()
    assert (np.equal.outer(layer_of, layer_of) == np.equal.outer(component, component)).all()


def test_components_of_one_side_share_a_layer_unless_an_edge_forbids_it():
    sides = np.array([False, False, True, True, False])
    layers = ordered_components(5, np.array([0, 3]), np.array([2, 4]), sides)
    assert [layer.tolist() for layer in layers] == [[0, 1], [2, 3], [4]]


def test_a_long_path_needs_no_recursion():
    nodes = np.arange(3000)
    assert len(ordered_components(3000, nodes, np.roll(nodes, 1))) == 1
