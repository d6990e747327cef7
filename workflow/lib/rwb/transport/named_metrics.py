"""The metrics that are given by name: haversine, and those of SciPy's `cdist`."""

import re
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
from scipy.spatial.distance import cdist

from rwb.errors import InputError
from rwb.measures import Floats, Measures, space_of
from rwb.progress import log

STANDARDIZED = "seuclidean", "se", "s"
MAHALANOBIS = "mahalanobis", "mahal", "mah"
BOOLEAN = (
    "dice",
    "jaccard",
    "jacc",
    "ja",
    "j",
    "rogerstanimoto",
    "russellrao",
    "sokalsneath",
    "yule",
)
MAX_DEVIATIONS = 6  # points this many deviations from a column's median do not affect a scale
LATITUDE_ROUNDING = 1e-7
_LATITUDE = re.compile(r"latitude|(?<![a-z])lat(?![a-z])", re.IGNORECASE)
_LONGITUDE = re.compile(r"longitude|(?<![a-z])(long?|lng)(?![a-z])", re.IGNORECASE)
_DEGREES = re.compile(r"°|(?<![a-z])deg(rees?)?(?![a-z])|decimal", re.IGNORECASE)


def named_metric(name: str, rows: Measures, columns: Measures) -> Callable[..., Any]:
    """Return the function that gives the distances between points of `rows` and of `columns`."""
    sides = [rows] if columns is rows else [rows, columns]
    pooled = np.concatenate([side.flat_points for side in sides])
    if name.lower() == "haversine":
        return _on_the_globe(pooled, space_of(rows).axes or space_of(columns).axes)
    if name.lower() in BOOLEAN and not np.isin(pooled, (0, 1)).all():
        log.warning(
            "the metric %r is for columns of 0 and 1, but the points hold other numbers, "
            "whose sizes it does not compare; try 'braycurtis' or 'cosine'",
            name,
        )
    # cdist would estimate a scale anew from each part of the points that it is given.
    scale: dict[str, Floats] = {}
    try:
        if name.lower() in STANDARDIZED:
            scale["V"] = _points_for_scale(name, sides).var(axis=0, ddof=1)
        elif name.lower() in MAHALANOBIS:
            scale["VI"] = np.linalg.inv(np.atleast_2d(np.cov(_points_for_scale(name, sides).T)))
        cdist(pooled[:1], pooled[:1], name, **scale)
    except ValueError as error:
        raise InputError(
            f"the metric {name!r} cannot be used ({error}); the names are haversine and those "
            "of scipy.spatial.distance.cdist"
        ) from None
    return partial(cdist, metric=name, **scale)


def _points_for_scale(name: str, sides: list[Measures]) -> Floats:
    """Pool the points without outliers, judged per side so that a small far measure is kept."""
    kept = np.concatenate([_without_strays(side.flat_points) for side in sides])
    log.info(
        "%r takes its scale from %s of this call's %s points, those of all measures but for "
        "strays; other calls have other scales",
        name,
        f"{len(kept):,}",
        f"{sum(len(side.flat_points) for side in sides):,}",
    )
    return kept


def _without_strays(points: Floats) -> Floats:
    """Remove outliers: in each column, accept points from the median out until one is far off."""
    offsets = np.abs(points - np.median(points, axis=0))
    ordered, half = np.sort(offsets, axis=0), len(points) // 2
    deviations = np.sqrt(np.square(ordered).cumsum(axis=0) / np.arange(1, len(points) + 1)[:, None])
    # Few points can be close together by chance, and so get more room.
    limits = (MAX_DEVIATIONS * (1 + 10 / len(points)) * deviations)[half:-1]
    ends = np.where((ordered[half + 1 :] > limits) & (limits > 0), limits, np.inf)
    is_kept = (offsets <= ends.min(axis=0, initial=np.inf)).all(axis=1)
    return points[is_kept] if is_kept.sum() > half else points


def _on_the_globe(pooled: Floats, axes: tuple[str, ...]) -> Callable[..., Any]:
    """Return the haversine metric. Named columns may come in either order, and in degrees."""
    if pooled.shape[1] != 2:
        raise InputError(
            "haversine needs 2 coordinates, latitude and longitude, in radians or named so; "
            f"these points have {pooled.shape[1]}"
        )
    first, second = axes or ("", "")
    is_swapped = bool(_LONGITUDE.search(first) or _LATITUDE.search(second))
    is_named = is_swapped or bool(_LATITUDE.search(first) or _LONGITUDE.search(second))
    order = [1, 0] if is_swapped else [0, 1]
    reach = np.abs(pooled[:, order]).max(axis=0) / (1 + LATITUDE_ROUNDING)
    may_be_radians = (reach <= (np.pi / 2, 2 * np.pi)).all()
    if not (is_named or may_be_radians):
        raise InputError(
            "haversine needs points as (latitude, longitude) in radians, within ±π/2 and ±2π; "
            "for degrees, or the other order, name the columns latitude and longitude"
        )
    if (reach > (90, 360)).any():
        raise InputError("haversine needs radians, or latitudes to ±90° and longitudes to ±360°")
    is_in_degrees = not may_be_radians or bool(_DEGREES.search(first + " " + second))
    if is_named:
        unit = "degrees" if is_in_degrees else "radians"
        log.info("haversine takes %r and %r in %s, and gives radians", first, second, unit)
    factor = np.pi / 180 if is_in_degrees else 1
    return lambda points, atoms: _haversine(factor * points[:, order], factor * atoms[:, order])


def _haversine(points: Floats, atoms: Floats) -> Floats:
    """Return the great-circle angles, accurately, from the chords to a point and its antipode."""
    first, second = (
        np.column_stack([np.cos(lat) * np.cos(lon), np.cos(lat) * np.sin(lon), np.sin(lat)])
        for lat, lon in (points.T, atoms.T)
    )
    return 2 * np.arctan2(cdist(first, second), cdist(first, -second))
