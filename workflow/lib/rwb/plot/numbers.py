"""Format numbers for labels and sentences."""


def short(value: float, digits: int = 4) -> str:
    """Format a number to `digits` significant digits, without trailing zeros."""
    if value == 0 or 1e-3 <= abs(value) < 1e6:
        return f"{float(f'{value:.{digits}g}'):.15g}"
    mantissa, exponent = scientific(value, digits - 1).split("e")
    return f"{float(mantissa):.15g}e{exponent}"


def percent(share: float) -> str:
    """Format a share as a whole percentage, never rounding a part to 0 % or to 100 %."""
    if 0 < share < 0.005:
        return "under 1 %"
    if 0.995 <= share < 1 - 1e-9:
        return "over 99 %"
    return f"{100 * share:.0f} %"


def with_noun(how_many: int, noun: str) -> str:
    return f"{how_many} {noun}{'' if how_many == 1 else 's'}"


def scientific(value: float, decimals: int) -> str:
    mantissa, exponent = f"{value:.{decimals}e}".split("e")
    return f"{mantissa}e{int(exponent)}"


def likeness(spread_kept: float, invented_share: float) -> str:
    """Describe the spread that an average keeps and the mass that it invents, in one clause."""
    return (
        f"keeps at least {100 * spread_kept:.0f} % of the inputs' spread in every direction, and "
        f"{100 * invented_share:.0f} % of it lies where most inputs have no mass"
    )
