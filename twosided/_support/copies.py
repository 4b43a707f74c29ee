"""Copies of what users give, so that no run can change another."""

import copy
import warnings
from functools import partial
from typing import Any


def own(thing: Any, name: str) -> Any:
    """A deep copy. Functions stay as they are, and so do the variables that they close over."""
    if isinstance(thing, partial):
        keywords = {key: own(value, key) for key, value in thing.keywords.items()}
        return partial(own(thing.func, name), *(own(each, name) for each in thing.args), **keywords)
    try:
        return thing if type(thing) is object else copy.deepcopy(thing)  # a sentinel is itself
    except Exception as error:  # it may be anything: a lock, a file, a generator
        warnings.warn(f"{name} cannot be copied ({error}), so it is shared by runs", stacklevel=2)
        return thing


def twin(thing: Any) -> Any:
    """An object with its `own` copy of each attribute."""
    made = copy.copy(thing)
    vars(made).update({name: own(value, name) for name, value in vars(thing).items()})
    return made
