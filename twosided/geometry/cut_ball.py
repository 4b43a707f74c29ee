"""The unit ball, cut by half-spaces."""

import copy
import math
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike

from .._support import checks
from . import sampler
from .support import Face, Support
from .vectors import Array, finite, in_unit_ball


class CutBall:
    """The unit ball, less what straight cuts have taken off. It never changes; `cut` makes another.

    Parameters:
        d (int): The dimension.
        seed (int): A whole number that fixes its samples.

    Attributes:
        A: A row for each cut that is not redundant: the body has ``A @ theta <= b``.
        b: The levels of those cuts.
        cuts: How many cuts have been made.

    Examples:
        >>> half = ts.geometry.CutBall(d=2).cut([1, 0], 0)
        >>> [round(end, 9) for end in half.support([1, 0])], half.contains([-0.5, 0.5])
        ([-1.0, 0.0], True)
        >>> abs(half.quantile([0, 1], 0.5, pad=0.1)) < 0.1, half.sample().shape[1]
        (True, 2)
    """

    _margin = 0.0  # how far the walls of the latest cloud were pushed out

    def __init__(self, d: int, seed: int = 0) -> None:
        self.d, self.seed = checks.whole(d, "d", 1, 100), checks.seed(seed)
        self.A, self.b = np.zeros((0, self.d)), np.zeros(0)
        self.cuts = 0
        self._needed = 0  # how many cuts the last pruning kept
        self._support = Support(self.A, self.b, [Face(self.A, self.b, [], np.zeros(self.d))])
        # Sampling waits until a quantile is asked for, and then starts from an ancestor's cloud.
        self._latest = in_unit_ball(sampler.SIZE, self.d, self._rng(0)).T.copy()
        self._clouds: dict[float, Array] = {}
        self._thinnest: float | None = None

    def _rng(self, purpose: int) -> np.random.Generator:
        return np.random.default_rng([self.seed, self.cuts, purpose])

    def support(self, x: ArrayLike) -> tuple[Any, Any]:
        """The range of ``theta @ x`` over the body.

        It is the value of a dual certificate, so it is never inside the true range. For x in the
        unit ball it is within 1e-11, except where two cuts are nearly parallel or one grazes the
        sphere.

        Parameters:
            x (array): A direction, or an array with one in each row.

        Returns:
            The lowest and the highest value, or an array of each.
        """
        x = finite(x, "x", (1, 2), self.d)
        if x.ndim == 1:
            return self.extent(x)
        lengths = np.hypot.reduce(x, axis=1, initial=0)
        units = x / np.where(lengths, lengths, 1)[:, None]
        lows, highs = np.split(self._support.maxima(np.vstack([-units, units])), 2)
        return -lows * lengths, highs * lengths

    def extent(self, x: Array) -> tuple[float, float]:
        length = math.hypot(*x.tolist())
        if length == 0:
            return 0.0, 0.0
        unit = x / length
        return -length * self._support.maximum(-unit)[0], length * self._support.maximum(unit)[0]

    def cut(self, x: ArrayLike, y: float) -> Self:
        """Keep the part with ``theta @ x <= y``.

        Parameters:
            x (array): A direction, with d entries.
            y (float): The level of the cut.

        Returns:
            A new `CutBall`.
        """
        x, y = finite(x, "x", (1,), self.d), checks.real(y, "y")
        low, high = self.extent(x)
        if y >= high:
            return self
        if y < low:
            raise ValueError(f"the cut leaves nothing: y is {y}, but <theta, x> is at least {low}")
        length = math.hypot(*x.tolist())
        unit, offset = x / length, y / length
        # Maximisers that the cut spares are still good places to start; the lowest always is.
        lowest = self._support.maximum(-unit)[1]
        faces = [f for f in self._support.faces if f is lowest or f.point.dot(unit) <= offset]
        body = copy.copy(self)
        body.A, body.b = np.vstack([self.A, unit]), np.append(self.b, offset)
        body.cuts, body._clouds, body._thinnest = self.cuts + 1, {}, None
        body._support = Support(body.A, body.b, [copy.copy(face) for face in faces])
        if len(body.b) > 1.5 * self._needed + 2 * self.d + 2:
            body._prune()
        return body

    def _prune(self) -> None:
        """Drop the cuts that do not touch the body."""
        keep = self._support.maxima(self.A) >= self.b - 1e-14
        places = np.cumsum(keep) - 1
        point = self._support.faces[-1].point
        self.A, self.b, self._needed = self.A[keep], self.b[keep], int(keep.sum())
        faces = [face for face in self._support.faces if keep[face.rows].all()]
        for face in faces:
            face.rows = places[face.rows].tolist()
        self._support = Support(self.A, self.b, faces or [Face(self.A, self.b, [], point)])

    def contains(self, theta: ArrayLike, tolerance: float = 1e-12) -> bool:
        """Whether a vector lies in the body.

        Parameters:
            theta (array): A vector, with d entries.
            tolerance (float): How far it may break a cut, or the ball.

        Returns:
            True or False.
        """
        theta = finite(theta, "theta", (1,), self.d)
        return bool((self.A @ theta - self.b).max(initial=math.hypot(*theta) - 1) <= tolerance)

    def sample(self, pad: float = 0) -> Array:
        """Points that are close to uniform in the padded body, moved there by hit-and-run.

        Parameters:
            pad (float): How far the body is thickened.

        Returns:
            An array with at least 500 rows, and d columns.
        """
        return self._cloud(self._effective(pad)).T.copy()

    def widest(self) -> Array:
        """The unit direction in which the body's points spread most."""
        return np.asarray(np.linalg.svd(sampler.spread(self._cloud(0)))[0][:, 0])

    def quantile(self, x: ArrayLike, fraction: float, pad: float = 0) -> float:
        """Estimate the level that leaves a share of the padded volume above it.

        It comes from `sample`, and is typically off by 1% of the padded width.

        Parameters:
            x (array): A direction, with d entries.
            fraction (float): The share of the volume that is to have ``theta @ x >= y``.
            pad (float): How far the body is thickened. A padding too small for a sample to show is
                skipped.

        Returns:
            The level y.
        """
        x, fraction = finite(x, "x", (1,), self.d), checks.real(fraction, "fraction")
        if not 0 < fraction < 1:
            raise ValueError(f"fraction must lie strictly between 0 and 1, got {fraction}")
        if fraction > 1 / 2:
            return -self.quantile(-x, 1 - fraction, pad)
        pad = self._effective(pad)
        cloud = self._cloud(pad)
        # Too few points lie in a thin tail to count: sample the tail alone, as often as needed.
        rng = self._rng(3) if fraction < sampler.SURVIVE / 3 else None
        while rng and fraction < sampler.SURVIVE / 3 and np.ptp(x @ cloud) > sampler.THICKNESS:
            y = _upper(x @ cloud, sampler.SURVIVE)
            cloud = self._grown(cloud[:, x @ cloud >= y], pad, rng, -x[None], np.array([-y]))
            fraction /= sampler.SURVIVE
        return _upper(x @ cloud, fraction)

    def _effective(self, pad: float) -> float:
        """The pad, or 0 if it changes the volume too little for a sample to show."""
        pad = checks.real(pad, "pad")
        if not 0 <= pad <= 1e6:
            raise ValueError(f"pad must be from 0 to 1e6, got {pad}")
        if pad == 0 or pad in self._clouds:
            return pad
        return pad if self.d * pad >= 0.02 * self._thickness() and pad > sampler.THICKNESS else 0

    def _thickness(self) -> float:
        """The body's least standard deviation, from an ancestor's points if enough are left."""
        if self._thinnest is None:
            left = sampler.excess(self._latest, self.A, self.b, self._margin).max(axis=0) <= 0
            enough = left.sum() >= max(sampler.SURVIVE * sampler.SIZE, 10 * self.d)
            cloud = self._latest[:, left] if enough else self._cloud(0)
            self._thinnest = float(np.linalg.svd(sampler.spread(cloud), compute_uv=False)[-1])
        return self._thinnest

    def _cloud(self, pad: float) -> Array:
        if pad not in self._clouds:
            thin = pad == 0 or self.d * pad <= self._thickness() / 2
            cloud = self._inherited(pad) if thin else None
            if cloud is None or cloud.shape[1] < sampler.SIZE // 2:
                cloud = self._widely_padded(pad)
            self._clouds[pad] = cloud
        return self._clouds[pad]

    def _inherited(self, pad: float) -> Array:
        """With a thin padding, the body is nearly K with its walls pushed out. Follow that."""
        rng, b = self._rng(1), self.b + sampler.THICKNESS
        cloud = sampler.refill(self._latest, self.A, b, pad, rng, stir=pad > self._margin)
        self._latest, self._margin = cloud, pad
        return sampler.near(cloud, self.A, b, pad) if pad and len(b) else cloud

    def _widely_padded(self, pad: float) -> Array:
        rng, plain = self._rng(2), self._cloud(0)
        seeds = plain + pad * in_unit_ball(plain.shape[1], self.d, rng).T
        # Pushed-out faces meet far away at a sharp corner; a box keeps the walk close.
        axes = np.linalg.svd(sampler.spread(seeds))[0].T
        box = np.vstack([axes, -axes])
        return self._grown(seeds, pad, rng, box, self._support.maxima(box) + pad)

    def _grown(
        self, seeds: Array, pad: float, rng: np.random.Generator, A: Array, b: Array
    ) -> Array:
        """Uniform points of K + pad * ball that also satisfy A theta <= b.

        They walk in K with its faces pushed out, which is too large, and the strays are dropped.
        """
        A, b = np.vstack([self.A, A]), np.append(self.b + pad, b) + sampler.THICKNESS
        cloud = sampler.walk(seeds, A, b, 1 + pad, rng)
        if pad == 0 or len(self.b) == 0:
            return cloud
        kept = cloud[:, :0]
        while kept.shape[1] < sampler.SIZE // 2:
            cloud = sampler.walk(cloud, A, b, 1 + pad, rng)
            kept = np.hstack([kept, sampler.near(cloud, self.A, self.b + sampler.THICKNESS, pad)])
        return kept


def _upper(heights: Array, fraction: float) -> float:
    """The height with this fraction of the others above it."""
    place = min(max((1 - fraction) * (len(heights) + 1) - 1, 0), len(heights) - 1)
    below = min(int(place), len(heights) - 2)
    low, high = np.partition(heights, [below, below + 1])[below : below + 2]
    return float(low + (place - below) * (high - low))
