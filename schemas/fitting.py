"""What passes between the steps of the fit: size by size, then series by series, then back."""

from typing import Literal

from schemas.base import Frozen, Numbers
from schemas.pump import Pump


class TrimEvidence(Frozen):
    """How one size's smaller impellers compare with its largest: Q ~ d^a, H ~ d^b, P ~ d^c.

    Each row of `head` and `power` is a point of a smaller curve. Its columns are |ln d|, the
    relative error with the size's own exponents, how much that error changes with a, and with
    b or c, and the factor that turns it into a share of `error_scale`.
    """

    nq: float | None
    flow_exponent: float
    head_exponent: float
    power_exponent: float | None
    head: Numbers
    power: Numbers


class HeldOut(Frozen):
    """Misses on curves that took no part in their prediction, as the band part each would need."""

    curves: int = 0
    needed: tuple[float, ...] = ()


class SizeEvidence(Frozen):
    """What one size can teach the others of its series."""

    model: str
    trim: TrimEvidence | None = None
    head_between: HeldOut = HeldOut()
    power_between: HeldOut = HeldOut()
    head_speed: HeldOut = HeldOut()
    power_speed: HeldOut = HeldOut()
    # The efficiency step that its tested speeds show, as a multiple of the textbook's.
    speed_step: float | None = None


class SizeFit(Frozen):
    """One size as it was tested: a pump for each speed and stage count, over the tested diameters."""

    pumps: tuple[Pump, ...]
    # Specific speed of the largest impeller.
    nq: float | None
    # The smallest `min diameter` that the files give.
    min_diameter: float | None
    evidence: SizeEvidence


class TrimExponents(Frozen):
    source: Literal["size", "series"]
    flow: float
    head: float
    power: float | None


class BandParts(Frozen):
    between: float
    trim: float
    textbook_trim: float
    speed: float


class Calibration(Frozen):
    """What its series tells one size. It is rounded, so that most new tests leave it unchanged."""

    exponents: TrimExponents | None
    speed_step: float
    head: BandParts
    power: BandParts
