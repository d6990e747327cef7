"""Size limits for inputs. Each is checked before the memory is allocated."""

from rwb.errors import InputError

TEXT_BYTES = 500_000_000  # the decompressed size of a table, workbook or mesh file
ARRAY_BYTES = 2_000_000_000  # the decompressed size of an IDX file, or a NumPy or HDF5 array
TABLE_LINES = 10_000_000
TABLE_CELLS = 20_000_000
TABLE_COLUMNS = 100_000
LINE_BYTES = 4_000_000  # tables are scanned in chunks of this size; each needs a line break
SHEET_ROWS = 2**20  # as in Excel
WORKBOOK_ELEMENTS = 1_000_000  # XML elements in memory at once: a row, the styles or the strings
ITEM_POINTS = 50_000_000  # the pixels, voxels, vertices or faces of one item
FARTHEST_POINTS = 20_000  # points of farthest-point sampling, which takes quadratic time
MEASURES = 1_000_000
# Coordinates in a whole dataset after k-means. With their weights, they fit into ARRAY_BYTES.
DATASET_COORDINATES = 100_000_000


def check(size: int, limit: int, unit: str) -> None:
    if size > limit:
        raise InputError(f"{size:,} {unit} is past the limit of {limit:,}")
