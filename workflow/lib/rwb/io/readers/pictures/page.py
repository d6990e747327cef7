"""Finding a page that lies on a scanner's lid, on a desk or within a frame."""

from typing import NamedTuple

import numpy as np
from scipy import ndimage
from scipy.spatial import ConvexHull

from rwb.io.readers.pictures.ground import Grey, Mask, border, smallest_page


class Page(NamedTuple):
    inside: Mask  # the page's pixels, without its outermost ones
    share: float  # the share of the picture that the page covers
    is_neat: bool  # a true rectangle, with hardly a gap in its edge


def find_page(grey: Grey) -> Page | None:
    """Find a large rectangle, perhaps rotated, that differs from its even surroundings."""
    if min(grey.shape) < 12:
        return None
    smooth = ndimage.median_filter(grey, 3, mode="nearest")
    lid = np.median(border(smooth))
    away = np.abs(smooth - lid)
    differs = away > max(4 * np.quantile(border(away), 0.75), 0.02 * away.max())
    if differs.mean() < 0.6 * smallest_page(grey):
        return None
    differs &= away > 0.4 * np.quantile(away[differs], 0.4)  # not the blur around the page
    regions, _ = ndimage.label(differs)
    # Ink may cut a page in pieces, so all that are not specks count.
    sizes = np.bincount(regions.ravel())
    sheet = differs & (sizes > 0.02 * differs.sum())[regions]
    outline = np.argwhere(sheet & ~ndimage.binary_erosion(sheet))
    if len(outline) < 3 or np.linalg.matrix_rank(outline - outline[0]) < 2:
        return None
    hull = ConvexHull(outline)
    extents = np.ptp(outline @ hull.equations[:, :2].T, axis=0)
    extents *= np.ptp(outline @ (hull.equations[:, 1::-1] * [1, -1]).T, axis=0)
    # The share of the smallest rectangle around it, of which an ellipse fills 0.79.
    if (squareness := hull.volume / extents.min()) < 0.88:
        return None
    whole, (rows, columns) = np.ones(grey.shape, bool), np.indices(grey.shape)
    for down, right, offset in hull.equations:
        whole &= down * rows + right * columns + offset < 1e-6
    edge = whole & ~ndimage.binary_erosion(whole)
    is_askew = whole.sum() < whole.any(axis=0).sum() * whole.any(axis=1).sum() - 4
    inside = ndimage.binary_erosion(whole, iterations=2 if is_askew else 1)
    around = ~ndimage.binary_dilation(whole, iterations=2)
    if (
        whole.mean() < smallest_page(grey)
        or not inside.any()
        or sheet[whole].mean() < 0.6
        or sheet[edge].mean() < 0.75
        or np.abs(grey - lid)[around].max(initial=0) > 0.5 * away.max()  # ink beside a box
    ):
        return None
    return Page(inside, float(whole.mean()), bool(squareness > 0.96 and sheet[edge].mean() > 0.96))
