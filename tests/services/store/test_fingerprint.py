from pathlib import Path

import numpy as np
import pytest

from services.contract.dataset import Dataset
from services.store.fingerprint import fingerprints


def test_different_values_differ():
    zeros = np.zeros(4)
    values = [
        *(None, 0, 0.0, False, "0", b"0", ("a", "b"), ("ab",), (("a",), "b"), {"a": "b"}),
        *(zeros, zeros.reshape(2, 2), zeros.astype(np.int64), zeros + 1e-300),
        *(np.arange(4).reshape(2, 2), np.arange(4).reshape(2, 2).T),
    ]
    assert len(set(fingerprints(values))) == len(values)


def test_short_lived_values_are_not_confused():
    assert len(set(fingerprints([float(number)] for number in range(1000)))) == 1000


def test_a_dataset_counts_by_content_not_by_name_or_folder():
    here, there, other = fingerprints(
        Dataset("ais", checksum, name, Path(name))
        for checksum, name in [("1", "here"), ("1", "there"), ("2", "here")]
    )
    assert here == there != other


def test_a_closure_is_refused():
    with pytest.raises(TypeError, match="module level"):
        fingerprints([lambda: 1])
