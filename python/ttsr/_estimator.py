import inspect
import os
from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._detect import detect


class TTSR:
    """:func:`detect` in scikit-learn's manner, as a biclustering of the adjacency matrix.

    The parameters are those of :func:`detect`; ``random_state`` is its seed and ``n_jobs`` its threads.

    Attributes:
        row_labels_: Each row's sender role, counted from 0; -1 for one without edges. Every node has a row, unless
            the graph is a two-mode matrix.
        column_labels_: Each column's receiver role, likewise.
        result_: The whole :class:`Result`, whose roles count from 1.
    """

    def __init__(
        self,
        k: int | tuple[int, int] | str = "auto",
        *,
        preset: str = "default",
        objective: str | None = None,
        effort: float = 1.0,
        max_k: int | None = None,
        weights: str = "auto",
        method: str = "ttsr",
        parameters: Mapping[str, Any] | None = None,
        random_state: int | np.random.RandomState | np.random.Generator | None = 0,
        n_jobs: int | None = None,
    ) -> None:
        self.k = k
        self.preset = preset
        self.objective = objective
        self.effort = effort
        self.max_k = max_k
        self.weights = weights
        self.method = method
        self.parameters = parameters
        self.random_state = random_state
        self.n_jobs = n_jobs

    def get_params(self, deep: bool = True) -> dict[str, Any]:
        """The constructor's arguments, by name."""
        return {name: getattr(self, name) for name in inspect.signature(type(self)).parameters}

    def set_params(self, **params: Any) -> "TTSR":
        """Changes some of the constructor's arguments."""
        for name, value in params.items():
            if name not in self.get_params():
                raise ValueError(f"{name!r} is not a parameter; the parameters are {', '.join(self.get_params())}")
            setattr(self, name, value)
        return self

    def fit(self, X: Any, y: None = None, **reading: Any) -> "TTSR":
        """Finds the roles of any graph that :func:`detect` takes. ``y`` is ignored."""
        options = self.get_params()
        seed, threads = _seed(options.pop("random_state")), _threads(options.pop("n_jobs"))
        self.result_ = detect(X, seed=seed, threads=threads, **options, **reading)
        rows, columns = _places(X, self.result_.nodes)
        self.row_labels_ = self.result_.sender_roles[rows] - 1
        self.column_labels_ = self.result_.receiver_roles[columns] - 1
        return self

    def fit_predict(self, X: Any, y: None = None, **reading: Any) -> NDArray[np.int64]:
        """Fits, and returns ``row_labels_``."""
        return self.fit(X, **reading).row_labels_

    def __sklearn_tags__(self) -> Any:
        from sklearn.utils import InputTags, Tags, TargetTags

        inputs = InputTags(sparse=True)
        return Tags(estimator_type=None, target_tags=TargetTags(required=False), input_tags=inputs)

    def __repr__(self) -> str:
        defaults = inspect.signature(type(self)).parameters
        changed = (f"{name}={value!r}" for name, value in self.get_params().items() if value != defaults[name].default)
        return f"{type(self).__name__}({', '.join(changed)})"


def _seed(state: Any) -> int:
    if isinstance(state, np.random.RandomState | np.random.Generator):
        return int.from_bytes(state.bytes(4), "little")
    return int(state or 0)


def _threads(jobs: int | None) -> int | None:
    """-1 is all cores, -2 all but one, and so on."""
    if jobs is None or jobs == -1:
        return None
    return max((os.cpu_count() or 1) + 1 + jobs, 1) if jobs < 0 else jobs


def _places(matrix: Any, nodes: list[Any]) -> tuple[list[int], list[int]]:
    """Among the nodes, those of a two-mode matrix's rows and those of its columns. Otherwise, all twice."""
    everyone = list(range(len(nodes)))
    shape: list[int] = list(getattr(matrix, "shape", ()))
    if len(shape) != 2 or sum(shape) != len(nodes):
        return everyone, everyone
    places = {str(node): place for place, node in enumerate(nodes)}
    rows, columns = matrix.axes if hasattr(matrix, "axes") else map(range, shape)
    for of_row, of_column in (("row:", "column:"), ("", "")):
        names = [f"{of_row}{row}" for row in rows] + [f"{of_column}{column}" for column in columns]
        if places.keys() == set(names):
            return [places[name] for name in names[: shape[0]]], [places[name] for name in names[shape[0] :]]
    return everyone, everyone
