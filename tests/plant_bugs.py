"""Plant one bug at a time in a copy of the package, and see that nbval alone catches it."""

import os
import shutil
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple

ROOT = Path(__file__).parent.parent


class Bug(NamedTuple):
    name: str
    chapter: str
    file: str
    right: str
    wrong: str


# fmt: off
BUGS = [
    Bug("best-case matching", "model", "mechanisms.py",
        "key=amount, reverse=True", "key=amount"),
    Bug("the platform stops at one tick", "going-live", "platforms/driver.py",
        "4 * sum(shape) * top", "top // 2"),
    Bug("where= keeps every row", "your-market", "orders/rows.py",
        "if x is not ...}", "if x is None}"),
    Bug("indifferent traders refuse", "model", "markets.py", "t <= limits[i]", "t < limits[i]"),
    Bug("Algorithm 1 settles on any acceptance", "bilateral-gft", "algorithms/optimistic_binary.py",
        "answers.sellers == answers.buyers", "any(answers.sellers + answers.buyers)"),
    Bug("Algorithm 2 halves its step", "bilateral-profit", "algorithms/intervals.py",
        "bits *= 2", "bits += 1"),
    Bug("the printed stop rule", "bilateral-profit", "algorithms/search.py",
        "Fraction(1, self.T)",
        "Fraction(1, 2**2**(max(self.T.bit_length() - 1, 1).bit_length() - 1))"),
    Bug("a sweep's series is one term off", "bilateral-profit", "simulation/runs.py",
        "count * (count - 1) // 2", "count * (count + 1) // 2"),
    Bug("Algorithm 3 keeps bisecting", "one-to-many", "algorithms/one_to_many.py",
        "self.traded or lone == 1", "False"),
    Bug("Adversary 1 narrows too far", "single-price-hardness", "adversaries/single_price.py",
        "self.high = self.low + self.leap", "self.high = self.low + self.leap**3"),
    Bug("Adversary 2 forgets a refusal", "two-price-hardness", "adversaries/mismatch.py",
        "self.high = asked", "pass"),
    Bug("Algorithms 4 and 5 leave a batch short", "segmented", "algorithms/balanced.py",
        "batch + self.undecided[: self.spare - len(batch)]", "batch"),
    Bug("Algorithm 6 keeps traders who refused", "segmented", "algorithms/balanced.py",
        "accepted[short], accepted[long]", "accepted[short], self.live[long]"),
    Bug("Algorithm 7 picks from the whole side", "segmented", "algorithms/balanced.py",
        "return self.undecided\n",
        "return sorted(set(range(len(self.beliefs[self.side]))) - self.sure[self.side])\n"),
    Bug("Algorithm 7 misses a cleared market", "corrections", "algorithms/balanced.py",
        "self.spare == 0", "False"),
    Bug("Section 4.2 maximises the margin", "many-profit", "algorithms/fictitious.py",
        "lambda k: k * (", "lambda k: ("),
    Bug("bisection goes the wrong way", "which-rule", "algorithms/baselines.py",
        "supply < demand", "supply > demand"),
    Bug("BisectThenSegment stops bisecting", "segmented", "algorithms/baselines.py",
        "self.bisections = self.T", "self.bisections = 20"),
    Bug("BisectThenBalance never bisects", "which-rule", "algorithms/baselines.py",
        "self.bisections = self.sellers + self.buyers", "self.bisections = 0"),
    Bug("rationing invites no extras", "beyond-gft", "algorithms/rationed.py",
        "self.need + math.floor(self.slack(price))", "self.need"),
    Bug("rationing forgets who is sure", "beyond-gft", "algorithms/rationed.py",
        "0 if i in sure else ranks[beliefs[i]]", "ranks[beliefs[i]]"),
    Bug("the scaled step uses the larger side", "beyond-profit", "algorithms/scaled.py",
        "min(self.sellers", "max(self.sellers"),
    Bug("the anchor counts as keen", "beyond-constant", "algorithms/anchored.py",
        "accepted - {self.candidates[self.turn]}", "accepted"),
    Bug("the exact worst case skips corners", "beyond-constant", "worst/boxes.py",
        "(0,) if traded == self.T else (0, 1)", "(0,)"),
    Bug("Algorithm 8 flips its cut", "contextual-bilateral", "algorithms/steiner.py",
        "below=answers.sellers[0]", "below=answers.buyers[0]"),
    Bug("Algorithm 8 does not pad", "contextual-bilateral", "algorithms/steiner.py",
        "bounds.median_pad(self.d, scale(high - low))", "0"),
    Bug("Algorithm 9 prices traders out", "corrections", "algorithms/ellipsoid_search.py",
        "return np.nan, np.nan", "return 0.0, 1.0"),
    Bug("Algorithm 10 shrinks too fast", "contextual-gft", "geometry/ellipsoid.py",
        "d / math.sqrt(d**2 - 1) if", "1 if"),
    Bug("the certificate ignores unmatched sellers", "contextual-gft",
        "algorithms/ellipsoid_search.py", "np.where(selling, dear, cheap)", "dear"),
    Bug("Algorithm 11 probes at the median", "contextual-profit", "algorithms/steiner.py",
        "bounds.tail_share(depth)", "0.5"),
    Bug("Algorithm 11 is pessimistic", "contextual-profit", "algorithms/steiner.py",
        "self.split(self.low)[0], self.split(self.high)[1]",
        "self.split(self.high)[0], self.split(self.high)[1]"),
    Bug("Algorithm 8 cuts after a trade", "contextual-bilateral",
        "algorithms/steiner.py",
        "if answers.sellers != answers.buyers:",
        "if True:"),
    Bug("the scale is one too coarse", "contextual-bilateral",
        "algorithms/steiner.py",
        "math.floor(-math.log2(width))",
        "math.floor(-math.log2(width)) - 1"),
    Bug("a buyer's cut is never made", "contextual-bilateral",
        "algorithms/steiner.py",
        "(-1, self.low[i])",
        "(-1, self.high[i])"),
    Bug("Algorithm 8's bound ignores the units", "contextual-bilateral",
        "algorithms/steiner.py",
        "self.units.price * (bounds",
        "(bounds"),
    Bug("offers stay in the unit ball", "contextual-bilateral",
        "algorithms/contextual_search.py",
        "offer if self.units.plain else",
        "offer if True else"),
    Bug("features are not divided by root d", "contextual-bilateral",
        "contextual/units.py",
        "self.feature_limits * math.sqrt(d)",
        "self.feature_limits * d"),
    Bug("every contextual regret is doubled", "contextual-bilateral",
        "simulation/contextual_runs.py",
        "regret = optimum - gain",
        "regret = 2 * (optimum - gain)"),
    Bug("the total lags a round", "contextual-bilateral",
        "simulation/contextual_runs.py",
        "self._totals[t - 1]",
        "self._totals[max(t - 2, 0)]"),
    Bug("the mean benchmark is not a mean", "contextual-bilateral",
        "simulation/contextual_runs.py",
        "optimum / T",
        "optimum"),
    Bug("a support is a little wide", "contextual-bilateral",
        "geometry/support.py",
        "math.sqrt(rest.dot(rest)) + rounding",
        "math.sqrt(rest.dot(rest)) + 1e-3"),
    Bug("the walk leans one way", "contextual-bilateral",
        "geometry/sampler.py",
        "low + shares * (high - low)",
        "low + shares**2 * (high - low)"),
    Bug("every point counts as near", "contextual-bilateral",
        "geometry/sampler.py",
        "return cloud[:, keep]",
        "return cloud"),
    Bug("quantiles are off by a tenth", "contextual-bilateral",
        "geometry/cut_ball.py",
        "(1 - fraction) * (len",
        "(1 - 0.8 * fraction) * (len"),
    Bug("Algorithm 10 explores the last wide trader", "contextual-gft",
        "algorithms/ellipsoid_search.py",
        "int(self.wide(self.low, self.high).argmax())",
        "int(np.flatnonzero(self.wide(self.low, self.high))[-1])"),
    Bug("Algorithm 10 stops at 2/T", "contextual-gft",
        "algorithms/ellipsoid_search.py",
        "> 1 / self.T + 2",
        "> 2 / self.T + 2"),
    Bug("a buyer's answer is read as a seller's", "contextual-gft",
        "algorithms/contextual_search.py",
        "accepted == (trader < self.sellers)",
        "accepted"),
    Bug("Algorithm 9 is optimistic about values", "contextual-gft",
        "algorithms/ellipsoid_search.py",
        "self.split(high)[0], self.split(low)[1]",
        "self.split(high)[0], self.split(high)[1]"),
    Bug("Algorithm 9 matches one pair too few", "contextual-gft",
        "algorithms/ellipsoid_search.py",
        ".argsort()) < trades",
        ".argsort()) < np.minimum(trades, 1)"),
    Bug("batched prices stay in the unit ball", "contextual-gft",
        "algorithms/ellipsoid_search.py",
        "self.units.price * self.robust",
        "self.robust"),
    Bug("the certificate allows twice the loss", "contextual-gft",
        "algorithms/ellipsoid_search.py",
        "allowed = 2 * min",
        "allowed = 4 * min"),
    Bug("the certified rule explores the first trader", "contextual-gft",
        "algorithms/ellipsoid_search.py",
        "int((self.high - self.low).argmax())",
        "super().target()"),
    Bug("the centre moves too little", "contextual-gft",
        "geometry/ellipsoid.py",
        "axis / (d + 1)",
        "axis / (d + 2)"),
    Bug("batched radii leave out an axis", "contextual-gft",
        "geometry/ellipsoid.py",
        "radii[:, rows] = parts[0], np.sqrt(np.add.reduce(parts[1:]",
        "radii[:, rows] = parts[0], np.sqrt(np.add.reduce(parts[2:]"),
    Bug("contexts get the best matching", "contextual-gft",
        "contextual/surplus.py",
        "_sorted(-side)",
        "-_sorted(side)"),
    Bug("uniform matching forgets to ration", "contextual-gft",
        "contextual/surplus.py",
        "(trades / np.maximum(count, 1))",
        "(trades > 0)"),
    Bug("negative gaps count", "contextual-gft",
        "contextual/surplus.py",
        "np.maximum(gaps(costs, values), 0)",
        "gaps(costs, values)"),
    Bug("the profit benchmark is 10% low", "contextual-profit",
        "contextual/surplus.py",
        "profits(costs, values).max(axis=-1, initial=0)",
        "0.9 * profits(costs, values).max(axis=-1, initial=0)"),
    Bug("profit is scored on types", "contextual-profit",
        "simulation/contextual_runs.py",
        "if objective == \"gft\" else (paid, asked)",
        "if True else (paid, asked)"),
    Bug("the level is one too high", "contextual-profit",
        "algorithms/steiner.py",
        ".bit_length() - 1",
        ".bit_length()"),
    Bug("a probe is not moved by its padding", "contextual-profit",
        "algorithms/steiner.py",
        "max(y + pad, bold)",
        "max(y, bold)"),
    Bug("a narrow trader gets its far end", "contextual-profit",
        "algorithms/steiner.py",
        "            return float(safe)",
        "            return float(bold)"),
    Bug("the boldest probe is posted", "contextual-profit",
        "algorithms/steiner.py",
        "if safe[i] > best and (probe := self.probe(i, x, sign)) > best:",
        "if (probe := self.probe(i, x, sign)) < best or best == -math.inf:"),
    Bug("a crossing halves the narrower set", "contextual-profit",
        "algorithms/steiner.py",
        "widths[seller] >= widths[buyer]",
        "widths[seller] < widths[buyer]"),
    Bug("Algorithm 11 offers with no profit in sight", "contextual-profit",
        "algorithms/steiner.py",
        "profits[k - 1] <= 0",
        "profits[k - 1] <= -9"),
    Bug("only the chosen are cut", "contextual-profit",
        "algorithms/steiner.py",
        "            if price is not None:",
        "            if price is not None and i in self.traders:"),
    Bug("a refusal is not Type 1", "contextual-profit",
        "algorithms/steiner.py",
        "not all(accepted[i]",
        "not any(accepted[i]"),
    Bug("a far tail forgets a stage", "contextual-profit",
        "geometry/cut_ball.py",
        "fraction /= sampler.SURVIVE",
        "fraction /= sampler.SURVIVE / 2"),
    Bug("a padded corner is left sharp", "contextual-profit",
        "geometry/cut_ball.py",
        "if pad == 0 or len(self.b) == 0:",
        "if True:"),
    Bug("the window adversary settles for less room", "beyond-lower", "adversaries/window.py",
        "high - low >= self.room", "high - low >= self.room / 2"),
    Bug("the window adversary never loses patience", "beyond-lower", "adversaries/window.py",
        "self.fixed = self.patience == 0", "self.fixed = False"),
    Bug("a crowd's cheap cell is the next one", "beyond-lower", "adversaries/window.py",
        "[min(paid), max(paid), min(asked)", "[max(paid), min(asked), min(asked)"),
    Bug("clearing search asks narrow traders too", "beyond-clearing", "algorithms/clearing.py",
        "price if asked else None", "price"),
    Bug("clearing search guesses a narrow trader's best end", "beyond-clearing",
        "algorithms/clearing.py", "self.high, self.low))", "self.low, self.high))"),
    Bug("clearing search lists by the number of sellers", "beyond-clearing",
        "algorithms/clearing.py", "self._middle, self.buyers,", "self._middle, self.sellers,"),
    Bug("clearing search cuts at every answer", "beyond-clearing", "algorithms/clearing.py",
        "self._wide & (below != self._lowest)", "self._wide"),
    Bug("rereading cuts at a note that fits", "beyond-clearing", "algorithms/clearing.py",
        "excess.item(row, k) > ROUNDING", "excess.item(row, k) > -1"),
    Bug("rereading cuts narrow ellipsoids", "beyond-clearing", "algorithms/clearing.py",
        "0, 1 / self.T)", "0, 1e-9)"),
]
# fmt: on


def verdict(chapter, bug=None):
    with TemporaryDirectory() as folder:
        for name in "twosided", "book", "tests":
            shutil.copytree(
                ROOT / name, Path(folder, name), ignore=shutil.ignore_patterns("__pycache__")
            )
        if bug:
            path = Path(folder, "twosided", bug.file)
            path.write_text(path.read_text().replace(bug.right, bug.wrong))
        result = subprocess.run(
            [
                sys.executable,
                "-m",
                "pytest",
                "-x",
                "--nbval",
                "--nbval-current-env",
                "-p",
                "nbval_setup",
                f"book/{chapter}.ipynb",
            ],
            cwd=folder,
            env={**os.environ, "PYTHONPATH": os.pathsep.join([folder, f"{folder}/tests"])},
            capture_output=True,
            text=True,
        )
    if result.returncode not in (0, 1):
        raise RuntimeError(f"pytest could not run {chapter}:\n{result.stdout}{result.stderr}")
    if "Cell execution caused an exception" in result.stdout:
        return (
            "caught by an assertion" if "AssertionError" in result.stdout else "caught by an error"
        )
    return "caught by a changed figure" if result.returncode else "passes"


if __name__ == "__main__":
    if sys.argv[1:]:  # only the bugs of the chapters named
        BUGS = [bug for bug in BUGS if bug.chapter in sys.argv[1:]]
    chapters, missed = sorted({bug.chapter for bug in BUGS}), 0
    with ThreadPoolExecutor(2) as pool:
        for chapter, result in zip(chapters, pool.map(verdict, chapters)):
            if result != "passes":
                sys.exit(f"{chapter} fails with no bug planted")
        for bug, result in zip(BUGS, pool.map(lambda bug: verdict(bug.chapter, bug), BUGS)):
            print(f"{bug.name:45}{bug.chapter:25}{result}", flush=True)
            missed += result == "passes"
    print(f"{len(BUGS) - missed} of {len(BUGS)} bugs caught")
    sys.exit(missed > 0)
