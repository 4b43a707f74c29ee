"""Playing a learner on a market, and scoring the transcript."""

from .._released import renamed
from ..learners import class_of, name_of
from .comparison import compare
from .runs import Run
from .simulator import LearnerClass, build, simulate

__all__ = ["LearnerClass", "Run", "build", "class_of", "compare", "name_of", "simulate"]
__all__ += ["AnyMarket"]  # noqa: F822
__getattr__ = renamed(__name__)
