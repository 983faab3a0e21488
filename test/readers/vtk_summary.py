"""Reads VTKHDF files with VTK, and prints what it finds in each as JSON."""
import json
import sys

import numpy as np
from vtkmodules.util.numpy_support import vtk_to_numpy
from vtkmodules.vtkFiltersCore import vtkAppendFilter
from vtkmodules.vtkFiltersVerdict import vtkCellSizeFilter
from vtkmodules.vtkIOHDF import vtkHDFReader


def read(path):
    """Newer versions of VTK keep the partitions apart."""
    reader = vtkHDFReader()
    reader.SetFileName(path)
    reader.Update()
    data = reader.GetOutputDataObject(0)
    if not data.IsA("vtkPartitionedDataSet"):
        return data
    joined = vtkAppendFilter()
    for n in range(data.GetNumberOfPartitions()):
        joined.AddInputData(data.GetPartition(n))
    joined.Update()
    return joined.GetOutput()


def summary(path):
    sizes = vtkCellSizeFilter()
    sizes.SetInputData(read(path))
    sizes.Update()
    data = sizes.GetOutput()
    x, y, z = np.array([data.GetPoint(n) for n in range(data.GetNumberOfPoints())]).T
    fields, cells = data.GetPointData(), data.GetCellData()
    levels = cells.GetArray("level")
    measures = sum(vtk_to_numpy(cells.GetArray(n)) for n in ("Length", "Area", "Volume"))
    in_shells = measures[vtk_to_numpy(levels) < 0] if levels else []
    return {
        "type": data.GetClassName(),
        "bounds": data.GetBounds(),
        "size": measures.sum(),
        "shells": {"size": sum(in_shells), "cells": len(in_shells), "least": min(in_shells, default=0)},
        "levels": np.unique(vtk_to_numpy(levels)).tolist() if levels else [],
        "errors": [
            abs(vtk_to_numpy(fields.GetArray(name)) - exact).max()
            for name, exact in (("u", np.exp(-9 * (x * x + y * y + z * z))), ("(x + 2 y + 3 z)÷2", (x + 2 * y + 3 * z) / 2))
        ],
    }


print(json.dumps([summary(path) for path in sys.argv[1:]]))
