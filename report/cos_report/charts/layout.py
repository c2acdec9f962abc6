"""Where to draw each bus of a grid."""

import numpy as np
import polars as pl
from scipy import sparse
from scipy.sparse.csgraph import connected_components, shortest_path
from scipy.sparse.linalg import spsolve

_PIVOTS = 40
_ROUNDS = 60
_MOST_RELAXED = 400  # buses in an island, since relaxing compares every pair
_GOLDEN_ANGLE = 2.399963


def place_buses(buses: pl.DataFrame, ends: np.ndarray) -> tuple[np.ndarray, bool]:
    """Each bus's x and y, and whether they are longitude and latitude. `ends` has each branch's two rows of `buses`."""
    graph = sparse.csr_array((np.ones(len(ends)), tuple(ends.T)), (len(buses),) * 2)
    graph = graph + graph.T
    points = buses.select("lon", "lat").cast(pl.Float64).to_numpy(writable=True)
    is_known = ~np.isnan(points).any(axis=1)
    if 2 * is_known.sum() < len(buses) or len(np.unique(points[is_known], axis=0)) < 2:
        return _diagram(graph), False
    if np.ptp(points[is_known, 0] % 360) < np.ptp(points[is_known, 0]) - 1:  # across the date line
        points[:, 0] %= 360
    if not is_known.all():
        points[~is_known] = _among_neighbours(graph, points, is_known)
    return points, True


def _among_neighbours(graph: sparse.csr_array, points: np.ndarray, is_known: np.ndarray) -> np.ndarray:
    """A slight pull towards the middle also places a bus that is joined to none with coordinates."""
    known, pull = points[is_known], 1e-3
    laplacian = (sparse.diags_array(graph.sum(axis=1) + pull) - graph).tocsr()[~is_known][:, ~is_known]
    found = spsolve(laplacian.tocsc(), graph[~is_known][:, is_known] @ known + pull * known.mean(axis=0)).reshape(-1, 2)
    return found + 0.02 * np.ptp(known, axis=0).max() * _round_a_circle(len(found))


def _diagram(graph: sparse.csr_array) -> np.ndarray:
    """Islands stand in rows, the largest first."""
    count, island_of = connected_components(graph)
    islands = sorted((np.flatnonzero(island_of == island) for island in range(count)), key=len, reverse=True)
    drawn = [_island(graph[own][:, own]) for own in islands]
    sizes = [np.ptp(each, axis=0) + 1 for each in drawn]
    row_width = 1.5 * max(np.sqrt(sum(size.prod() for size in sizes)), sizes[0][0])
    points, left, top, row_height = np.zeros((len(island_of), 2)), 0.0, 0.0, 0.0
    for own, each, (width, height) in zip(islands, drawn, sizes, strict=True):
        if left + width > row_width:
            left, top, row_height = 0.0, top - row_height, 0.0
        points[own] = each + np.array([left - each[:, 0].min(), top - each[:, 1].max()])
        left, row_height = left + width, max(row_height, height)
    return points


def _island(graph: sparse.csr_array) -> np.ndarray:
    """Distances follow the number of branches between buses: scaling from a few pivots, then stress majorisation."""
    count = graph.shape[0]
    if count < 3:
        return np.array([[0.0, 0.0], [1.0, 0.0]])[:count]
    hops = shortest_path(graph, unweighted=True, indices=[0])
    while len(hops) < min(_PIVOTS, count):
        hops = np.vstack([hops, shortest_path(graph, unweighted=True, indices=[hops.min(axis=0).argmax()])])
    squares = hops.T**2
    centred = squares - squares.mean(axis=0) - squares.mean(axis=1, keepdims=True) + squares.mean()
    axes, lengths, _ = np.linalg.svd(centred, full_matrices=False)
    points = axes[:, :2] * np.sqrt(lengths[:2])
    # Buses with the same neighbours would coincide.
    points = points * hops.max() / np.ptp(points[:, 0]) + 0.15 * _round_a_circle(count)
    if count <= _MOST_RELAXED:
        hops = shortest_path(graph, unweighted=True)
        weight = np.divide(1, hops**2, out=np.zeros_like(hops), where=hops > 0)[..., None]
        for _ in range(_ROUNDS):
            apart = points[:, None] - points
            wanted = points + hops[..., None] * apart / np.linalg.norm(apart, axis=2, keepdims=True).clip(1e-9)
            points = (points + (weight * wanted).sum(axis=1) / weight.sum(axis=1)) / 2
    return points


def _round_a_circle(count: int) -> np.ndarray:
    angles = _GOLDEN_ANGLE * np.arange(count)
    return np.column_stack([np.cos(angles), np.sin(angles)])
