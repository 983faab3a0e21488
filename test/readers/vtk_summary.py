"""Reads VTKHDF files with VTK, and prints what it finds in each as JSON."""
import json
import sys

import numpy as np
from vtkmodules.util.numpy_support import vtk_to_numpy
from vtkmodules.vtkFiltersVerdict import vtkCellSizeFilter
from vtkmodules.vtkIOHDF import vtkHDFReader


def summary(path):
    reader = vtkHDFReader()
    reader.SetFileName(path)
    sizes = vtkCellSizeFilter()
    sizes.SetInputConnection(reader.GetOutputPort())
    sizes.Update()
    data = sizes.GetOutput()
    x, y, z = np.array([data.GetPoint(n) for n in range(data.GetNumberOfPoints())]).T
    fields, cells = data.GetPointData(), data.GetCellData()
    levels = cells.GetArray("level")
    return {
        "type": data.GetClassName(),
        "bounds": data.GetBounds(),
        "size": sum(vtk_to_numpy(cells.GetArray(n)).sum() for n in ("Length", "Area", "Volume")),
        "levels": np.unique(vtk_to_numpy(levels)).tolist() if levels else [],
        "errors": [
            abs(vtk_to_numpy(fields.GetArray(name)) - exact).max()
            for name, exact in (("u", np.exp(-9 * (x * x + y * y + z * z))), ("(x + 2 y + 3 z)÷2", (x + 2 * y + 3 * z) / 2))
        ],
    }


print(json.dumps([summary(path) for path in sys.argv[1:]]))
