"""From grey levels to the (row, column) and the mass of each inked pixel."""

from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from rwb.errors import InputError
from rwb.io.guards.notices import notice
from rwb.io.readers.pictures import ground
from rwb.io.readers.pictures.ground import WHITE, Grey, Mask, Plain, border
from rwb.io.readers.source import Source
from rwb.measures import Measure
from rwb.spelling import option

if TYPE_CHECKING:
    from rwb.io.readers.pictures.background import Marks

# Compression leaves a haze around strokes, nearly all of it below this share of full ink.
_HAZE = 0.15


def inked_pixels(grey: Grey, source: Source, place: object, lossy: bool = False) -> Measure:
    """Return the inked pixels as a measure, judging the background from this picture alone."""
    if source.threshold is not None:
        return _as_it_is(grey, by_border(border(grey), source), source, place)
    haze = _HAZE if lossy and source.mass == "uniform" else 0  # by brightness, it weighs little
    if (plain := ground.plain_ground(grey, source.ink, haze)) is None:
        marks = _find_marks(grey, source, lossy)
        if marks and (source.mass == "uniform" or _is_no_photograph(marks)):
            return _on_background(marks, source, place)
        return _without_background(grey, source, place)
    if marks := _marks_despite(plain, grey, source, haze):
        if _is_beyond_doubt(marks, plain):
            return _on_background(marks, source, place)
        notice(place, "a rectangle in it counts as ink; if it is a page, crop the picture to it")
    ink, level, depth = plain
    if level in (0, WHITE):
        return _as_it_is(grey, replace(source, ink=ink, threshold=haze), source, place)
    if source.mass == "brightness" and ink == "light" and np.mean(depth > 0) > 0.4:
        return _without_background(grey, source, place)
    _tell_guess(place, f"its even grey is taken for the background, with {ink} ink on it")
    return _measure(depth > 0, depth, source)


def by_border(rim: Grey, source: Source) -> Source:
    """Return `source` with its ink set to light or dark, taking the border for background."""
    threshold = source.threshold or 0
    if not 0 <= threshold < 1:
        raise InputError(f"threshold is a share of full ink, from 0 to below 1, not {threshold:g}")
    if source.ink != "auto":
        return source
    background = float(np.median(rim)) / WHITE
    if (tint := min(background, 1 - background)) <= threshold:
        return replace(source, ink="dark" if background > 0.5 else "light")
    if source.mass == "brightness":
        return replace(source, ink="light")
    raise InputError(
        "the background is neither black nor white, and would count as ink; "
        f"set a {option('threshold')} above {tint:.3f}, or leave it out to have it estimated"
    )


def above_threshold(grey: Grey, settled: Source) -> Measure:
    """Return the pixels with more ink than the threshold, measured from black or from white."""
    depth, threshold = WHITE - grey if settled.ink == "dark" else grey, settled.threshold or 0
    if not (inked := depth / WHITE > threshold).any():
        raise InputError(f"the image is blank: no pixel has {settled.ink} ink above {threshold:g}")
    return _measure(inked, depth, settled)


def is_on_black_or_white(grey: Grey, source: Source) -> bool:
    plain = ground.plain_ground(grey, source.ink)
    return bool(plain and plain.level in (0, WHITE) and not _marks_despite(plain, grey, source, 0))


def _marks_despite(plain: Plain, grey: Grey, source: Source, haze: float) -> "Marks | None":
    """Return the ink on a page or in a shadow, if there is one despite the plain border."""
    ink, _, depth = plain
    inked = depth > haze * WHITE
    has_line = ground.has_edge_line(inked)
    at_edge = has_line or ground.has_shade(depth, inked)
    differs = np.abs(grey - np.float32(np.median(border(grey)))) > haze * WHITE / 3
    if not (at_edge or ground.may_hold_page(differs)):
        return None
    marks = _find_marks(grey, source, haze > 0, only_on_page=not at_edge)
    if marks is None:
        return None
    if marks.page or has_line:
        return marks if marks.is_drawing or marks.is_even else None
    # A background that is overexposed in one part, and not a soft blob that reaches the border.
    is_writing = ink == "dark" and marks.contrast > 0.35 and marks.pieces() >= 5
    return marks if marks.is_drawing or is_writing else None


def _is_beyond_doubt(marks: "Marks", plain: Plain) -> bool:
    """Return False if the page found could be a bold letter with a hole or a shape of two greys."""
    if not (page := marks.page):
        return True
    if marks.ink != plain.ink:
        return page.share > 0.5 and (page.is_neat or marks.strokes.mean() < 0.05)
    is_pale = np.median(plain.depth[plain.depth > 0]) < 0.45 * plain.depth.max()
    return page.share > 0.5 or (marks.ink == "dark" and bool(is_pale))


def _is_no_photograph(marks: "Marks") -> bool:
    """Return whether the estimated background is certainly not part of the subject."""
    if marks.strokes.mean() > 0.4:
        return False
    if marks.ink == "dark":
        return marks.is_even or marks.contrast > 0.35
    is_sharp = marks.with_blur.sum() < 1.2 * marks.strokes.sum()
    return marks.is_even or (marks.is_drawing and is_sharp and marks.contrast > 0.7)


def _find_marks(
    grey: Grey, source: Source, lossy: bool, only_on_page: bool = False
) -> "Marks | None":
    from rwb.io.readers.pictures.background import (
        find_marks,  # SciPy is slow to import, and digits need none
    )

    return find_marks(grey, source, lossy, only_on_page)


def _on_background(marks: "Marks", source: Source, place: object) -> Measure:
    around = ", and so is everything around the page" if marks.page else ""
    _tell_guess(place, f"its ink is taken to be {marks.ink}; its background is left out{around}")
    inked = marks.with_blur if source.mass == "brightness" else marks.strokes
    return _measure(inked, marks.depth, source)


def _without_background(grey: Grey, source: Source, place: object) -> Measure:
    if source.mass == "uniform":
        raise InputError(
            "the image is blank, or no ink stands out from its background; "
            f"use {option('mass', 'brightness')} for a photograph, "
            f"or set {option('ink')} and {option('threshold')}"
        )
    if source.ink == "auto":
        source = replace(source, ink="light")
        _tell_guess(place, "it shows no background, so each pixel's mass is its brightness")
    return above_threshold(grey, source)


def _as_it_is(grey: Grey, settled: Source, source: Source, place: object) -> Measure:
    measure = above_threshold(grey, settled)
    is_unsettled = source.ink == "auto" or source.threshold is None
    if source.mass == "brightness":
        if source.ink == "auto" and settled.ink == "dark":
            notice(
                place,
                "its border is white, so darkness is the mass; "
                f"if brightness should be, set {option('ink', 'light')}",
            )
        elif source.ink == "auto" and np.median(border(grey)) > WHITE / 2:
            notice(
                place,
                "the light area around it counts as mass; "
                f"if that is the background, set {option('ink', 'dark')}",
            )
    elif is_unsettled and _may_be_ground(measure, grey, settled):
        _tell_guess(place, f"most of it counts as {settled.ink} ink")
    return measure


def _tell_guess(place: object, guess: str) -> None:
    notice(place, f"{guess}; set {option('ink')} and {option('threshold')} if that is wrong")


def _may_be_ground(found: Measure, grey: Grey, settled: Source) -> bool:
    """Return whether the ink covers most of the picture and is not a closely cropped silhouette."""
    if len(found) <= grey.size / 2:
        return False
    depth = WHITE - grey if settled.ink == "dark" else grey
    inked = depth / WHITE > (settled.threshold or 0)
    return bool(np.median(depth[inked]) < depth.max() / 2) or not ground.is_silhouette(inked)


def _measure(inked: Mask, depth: Grey, source: Source) -> Measure:
    return Measure(np.argwhere(inked), depth[inked] if source.mass == "brightness" else None)
