"""The data misfit, kept at the interfaces so that no move convolves a trace.

With the residual correlated with the wavelet (`leftover`) and the wavelet's autocorrelation (`overlap`), a change δ of
the coefficients changes the misfit by −Σ δi·leftover(i) + ½ Σ δi·δj·overlap(ti − tj), exactly.
"""

from typing import Any

from strikeline._base.arrays import Floats
from strikeline._inversion.annealing.chain import FRACTURED, TICKS, Chain, copy_row
from strikeline._inversion.annealing.compiled import as_bool, as_int, by_reference, folded, inner, loop
from strikeline._inversion.annealing.lanes import add_product, clear, summed_product
from strikeline._inversion.annealing.rocks import layer_in, settle
from strikeline._reflectivity.hti_kernel import HALF, ONE, interface_coefficients
from strikeline._reflectivity.linear_kernel import linear_coefficients


@folded
def touched(c: Chain, b: int, first: int, end: int) -> tuple[int, int]:
    """The range of the interfaces of the layers `first:end`."""
    return max(first, c.span[b, 0] + 1), min(end + 1, c.span[b, 1])


@folded
def _reflect(c: Chain, rows: Floats, k: int, out: Floats) -> None:
    if c.rules.exact:
        interface_coefficients(layer_in(rows[k - 1]), layer_in(rows[k]), c.rays, out, False)
    else:
        linear_coefficients(layer_in(rows[k - 1]), layer_in(rows[k]), c.rays, out)


@folded
def _split(c: Chain, b: int, values: Floats, varying: bool, part: Floats) -> None:
    """Put in `part` the variation of `values` with azimuth, or else their mean."""
    clear(part)
    for n in range(len(c.ranges)):
        mean = summed_product(c.weight[b, 1], c.ranges[n], values)
        add_product(part, -mean if varying else mean, c.ranges[n], c.ones)
    if varying:
        add_product(part, 1, values, c.ones)


@folded
def _discount_common(c: Chain, b: int, values: Floats) -> None:
    """Shrink each angle range's mean over azimuth, which the errors of wavelets and layering all share."""
    _split(c, b, values, as_bool(False), c.change[-1])
    add_product(values, -1, c.change[-1], c.weight[b, 2])


@inner
def _subtract_echo(c: Chain, b: int, values: Floats, tick: int, sign: Any) -> None:
    """Take a reflector of `values` at `tick` out of the leftover of every interface that it reaches."""
    ticks, leftover, overlap = c.ticks[b], c.leftover[b], c.overlap
    for j in range(c.span[b, 0] + 1, c.span[b, 1]):
        lag = abs(ticks[j, 0] - tick)
        if lag < len(overlap):
            add_product(leftover[j], -sign, overlap[lag], values)


@folded
def _read_matched(c: Chain, b: int, tick: int, out: Floats) -> None:
    clear(out)
    for tap in range(c.sinc.shape[1]):
        add_product(out, c.sinc[tick % TICKS, tap], c.matched[b, tick // TICKS + tap], c.ones)


@inner
def misfit_change(c: Chain, b: int, first: int, end: int, cracks: bool) -> float:
    """What the trial rows `first:end` would add to the misfit. Leaves their change of the coefficients in `change`.

    The misfit is a sum of two parts: the mean over azimuth, and the variation about it. Where the rules keep them
    apart, `cracks` answer to the second and the host to the first.
    """
    top, bottom = touched(c, b, first, end)
    weight, total = c.weight[b, 0], 0.0
    for i in range(top, bottom):
        _reflect(c, c.trial, i, c.change[i])
    for i in range(top, bottom):
        change, echo = c.change[i], c.change[0]
        _discount_common(c, b, change)
        add_product(change, -1, c.coefficients[b, i], c.ones)
        if c.rules.apart:
            change = c.change[-1]
            _split(c, b, c.change[i], cracks, change)
        clear(echo)
        add_product(echo, -1, c.leftover[b, i], c.ones)
        for j in range(i, top - 1, -1):
            lag = c.ticks[b, i, 0] - c.ticks[b, j, 0]
            if lag >= len(c.overlap):
                break
            add_product(echo, HALF if j == i else ONE, c.overlap[lag], c.change[j])
        total += summed_product(weight, change, echo)
    return total


@inner
def accept(c: Chain, b: int, first: int, end: int) -> None:
    """Make the trial that `misfit_change` last judged the bin's state."""
    for k in range(first, end):
        copy_row(c.trial[k], c.rows[b, k])
    top, bottom = touched(c, b, first, end)
    for i in range(top, bottom):
        add_product(c.coefficients[b, i], 1, c.change[i], c.ones)
        _subtract_echo(c, b, c.change[i], as_int(c.ticks[b, i, 0]), ONE)


@inner
def shift_change(c: Chain, b: int, i: int, tick: int) -> float:
    """What moving interface `i` to `tick` would add to the misfit. Leaves the leftover there in `change`."""
    there, own = c.change[i], c.coefficients[b, i]
    _read_matched(c, b, tick, there)
    for j in range(c.span[b, 0] + 1, c.span[b, 1]):
        lag = 0 if j == i else abs(c.ticks[b, j, 0] - tick)
        if lag < len(c.overlap):
            add_product(there, -1, c.overlap[lag], c.coefficients[b, j])
    return summed_product(c.weight[b, 0], own, c.leftover[b, i]) - summed_product(c.weight[b, 0], own, there)


@inner
def accept_shift(c: Chain, b: int, i: int, tick: int) -> None:
    for sign, time in ((-ONE, as_int(c.ticks[b, i, 0])), (ONE, tick)):
        _subtract_echo(c, b, c.coefficients[b, i], time, sign)
    c.ticks[b, i, 0] = tick
    clear(c.leftover[b, i])
    add_product(c.leftover[b, i], 1, c.change[i], c.ones)


@loop
def reflect_bins(chain: Chain, start: int, stop: int, out: Floats) -> None:
    """Settle the bins `start:stop`, and put their true coefficients in `out` (those bins, layers, stacks)."""
    c = by_reference(chain)
    for b in range(start, stop):
        for k in range(c.rows.shape[1]):
            settle(c, c.rows[b, k], c.stiffness[k, FRACTURED] > 0)
        for i in range(c.span[b, 0] + 1, c.span[b, 1]):
            _reflect(c, c.rows[b], i, out[b - start, i])


@loop
def load_bins(chain: Chain, start: int, stop: int) -> None:
    """Work out the leftover afresh, once `matched` and the true `coefficients` of these bins are in place."""
    c = by_reference(chain)
    for b in range(start, stop):
        top, bottom = c.span[b, 0] + 1, c.span[b, 1]
        for i in range(top, bottom):
            _discount_common(c, b, c.coefficients[b, i])
            _read_matched(c, b, as_int(c.ticks[b, i, 0]), c.leftover[b, i])
        for i in range(top, bottom):
            _subtract_echo(c, b, c.coefficients[b, i], as_int(c.ticks[b, i, 0]), ONE)
