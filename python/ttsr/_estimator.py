import inspect
from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._detect import detect


class TTSR:
    """:func:`detect` in scikit-learn's manner, as a biclustering of the adjacency matrix.

    The parameters are those of :func:`detect`; ``random_state`` is its seed and ``n_jobs`` its threads.

    Attributes:
        row_labels_: Each node's sender role, counted from 0; -1 for a node without edges.
        column_labels_: Each node's receiver role, likewise.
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
        random_state: int | None = 0,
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
        seed, threads = options.pop("random_state") or 0, options.pop("n_jobs")
        self.result_ = detect(X, seed=seed, threads=None if threads == -1 else threads, **options, **reading)
        self.row_labels_ = self.result_.sender_roles - 1
        self.column_labels_ = self.result_.receiver_roles - 1
        return self

    def fit_predict(self, X: Any, y: None = None, **reading: Any) -> NDArray[np.int64]:
        """Fits, and returns ``row_labels_``."""
        return self.fit(X, **reading).row_labels_

    def __sklearn_tags__(self) -> Any:
        from sklearn.utils import InputTags, Tags, TargetTags

        inputs = InputTags(sparse=True, pairwise=True, positive_only=True)
        return Tags(estimator_type=None, target_tags=TargetTags(required=False), input_tags=inputs)

    def __repr__(self) -> str:
        defaults = inspect.signature(type(self)).parameters
        changed = (f"{name}={value!r}" for name, value in self.get_params().items() if value != defaults[name].default)
        return f"{type(self).__name__}({', '.join(changed)})"
