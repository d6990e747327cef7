"""A SIMD exponential. The sweeps spend most of their time in exp, and libm's is not vectorised."""

import math
from typing import Any

import numpy as np
from llvmlite import ir
from numba.extending import intrinsic
from numpy.polynomial import Chebyshev, Polynomial

from rwb.compiled import inlined
from rwb.transport.lanes import LANES, fused, minimum, spread

# Coefficients, highest order first, of the Chebyshev interpolant of 2^r for |r| ≤ ½.
_SERIES = Chebyshev.interpolate(np.exp2, 8, [-0.5, 0.5]).convert(kind=Polynomial).coef[::-1].copy()
# Adding this rounds to a whole number n, and leaves the exponent field of 2^n in the lowest bits.
_ROUNDER = 1.5 * 2.0**52 + 1023
_HALVINGS = -math.log2(math.e)


@intrinsic
def _lowest_bits_as_exponent(_: Any, lanes: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        bits = ir.VectorType(ir.IntType(64), LANES)
        moved = builder.shl(builder.bitcast(args[0], bits), bits([52] * LANES))
        return builder.bitcast(moved, args[0].type)

    return lanes(lanes), emit


@inlined
def decay(x: Any) -> Any:
    """Return exp(−x) to 12 digits for 0 ≤ x ≤ 600. Larger x give exp(−600), about 1e-261."""
    power = minimum(x, spread(600.0)) * _HALVINGS
    rounded = power + _ROUNDER
    rest, value = power - (rounded - _ROUNDER), spread(_SERIES[0])
    for order in range(1, len(_SERIES)):
        value = fused(value, rest, spread(_SERIES[order]))
    return value * _lowest_bits_as_exponent(rounded)
