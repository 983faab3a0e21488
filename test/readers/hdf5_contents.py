"""Reads HDF5 files with h5py, and prints the data sets of each as JSON."""
import json
import sys

import h5py
import numpy as np


def plain(value):
    array = np.asarray(value)
    return np.where(np.isnan(array), None, array).tolist() if array.dtype.kind == "f" else array.tolist()


def contents(path):
    found = {}

    def visit(name, item):
        if isinstance(item, h5py.Dataset):
            found[name] = {"data": plain(item[()]), **{key: plain(value) for key, value in item.attrs.items()}}

    with h5py.File(path, "r") as file:
        file.visititems(visit)
    return found


print(json.dumps([contents(path) for path in sys.argv[1:]]))
