"""What a search tells its caller."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from . import _native


@dataclass(frozen=True)
class Progress:
    """A search at one moment. `best` is the least value so far of what is minimised.

    `done` is the used share of the limit, from 0 to 1. A search that has stopped gaining ends before 1.
    """

    seconds: float
    done: float
    best: int
    lower_bound: int | None


Observer: TypeAlias = Callable[[Progress], object]


def callback_for(observer: Observer | None) -> Callable[..., object] | None:
    """What the native part calls, with the fields of a Progress."""
    return None if observer is None else lambda *figures: observer(Progress(*figures))


@dataclass(frozen=True)
class Metrics:
    """The shape of a matrix in one ordering. `lower` and `upper` are LAPACK's kl and ku."""

    bandwidth: int
    lower: int
    upper: int
    band_rows: int
    profile: int
    max_wavefront: int
    rms_wavefront: float


@dataclass(frozen=True)
class Border:
    """The last `rows` rows and columns may be full. The widths are those of the block before them."""

    rows: int
    bandwidth: int
    lower: int
    upper: int


@dataclass(frozen=True)
class Blocks:
    """A block-tridiagonal partition: the rows of each block, its work, and that of the best cuts through the input.

    The work is Σ nᵢ³ + Σ nᵢ·nᵢ₊₁·(nᵢ + nᵢ₊₁) over the sizes.
    """

    sizes: list[int]
    work: int
    work_before: int


@dataclass(frozen=True)
class TwoSum:
    """Σ wᵢⱼ·(i − j)² over both triangles of W = (|A| + |A|ᵀ) / 2. `lower_bound` is None unless it is proven."""

    before: float
    after: float
    lower_bound: float | None


@dataclass(frozen=True)
class Ignored:
    """The entries that were too small to count, their share of the Frobenius norm, and the bandwidths with them."""

    entries: int
    share_of_norm: float
    full_bandwidth_before: int
    full_bandwidth_after: int


@dataclass(frozen=True, eq=False)
class Result:
    """The reordered matrix is `A[perm][:, col_perm]`. The two are equal unless `separate` was set.

    `lower_bound` is a proven limit to the bandwidth, `lower_bound_by` names the proof, and `optimal`
    says whether it is met; with `separate` all three are None. `dense_rows` force a wide band.
    `border` is None unless one was allowed; `after` and the bound are still those of the whole matrix.
    `blocks` and `two_sum` are None unless they were the objective. `ignored` is None without `ignore_below`; with it,
    the other figures are those of the entries that count.
    """

    perm: NDArray[np.int32]
    col_perm: NDArray[np.int32]
    before: Metrics
    after: Metrics
    lower_bound: int | None
    lower_bound_by: str | None
    optimal: bool | None
    components: int
    dense_rows: list[int]
    seed: int
    seconds: float
    warnings: list[str]
    border: Border | None = None
    blocks: Blocks | None = None
    two_sum: TwoSum | None = None
    ignored: Ignored | None = None


class _Unreported(Result):
    """A Result whose metrics and bound are still to be worked out. The first look at them makes it a plain one."""

    def __getattribute__(self, name: str) -> Any:
        fields = object.__getattribute__(self, "__dict__")
        if name not in ("perm", "col_perm") and (order := fields.get("_order")):
            report = order.report()
            blocks, two_sum, ignored = (report.pop(key) for key in ("blocks", "two_sum", "ignored"))
            fields.update(report, before=Metrics(*report["before"]), after=Metrics(*report["after"]))
            fields["border"] = order.border and Border(*order.border)
            fields["blocks"] = blocks and Blocks(*blocks)
            fields["two_sum"] = two_sum and TwoSum(*two_sum)
            fields["ignored"] = ignored and Ignored(*ignored)
            fields["warnings"] = report["warnings"] + fields.pop("_advice", [])
            fields.pop("_order", None)
            object.__setattr__(self, "__class__", Result)
        return object.__getattribute__(self, name)


def result_of(order: _native.Order, advice: Iterable[str] = ()) -> Result:
    result = object.__new__(_Unreported)
    vars(result).update(perm=order.perm, col_perm=order.col_perm, _order=order, _advice=list(advice))
    return result
