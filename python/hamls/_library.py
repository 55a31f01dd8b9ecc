"""libhamls and the signatures of its public functions."""

import ctypes
import os
import sys
from collections.abc import Callable
from ctypes import POINTER, c_char_p, c_double, c_int, c_size_t, c_uint64, c_void_p
from typing import Any

import numpy as np

ProgressFunction = ctypes.CFUNCTYPE(c_int, c_void_p, c_char_p, c_double)
NoticeFunction = ctypes.CFUNCTYPE(None, c_void_p, c_int, c_char_p)


def _array_of(dtype: type) -> type:
    """The type of an argument that is a dense array, or None for NULL."""

    class Argument:
        @staticmethod
        def from_param(array: Any) -> c_void_p | None:
            if array is None:
                return None
            if array.dtype != dtype or not (array.flags.c_contiguous and array.flags.aligned):
                raise TypeError(f"not a dense array of {dtype.__name__}")
            return c_void_p(array.ctypes.data)

    return Argument


_TYPES: dict[str, Any] = {
    "void": None,
    "status": c_int,
    "int": c_int,
    "size": c_size_t,
    "uint64": c_uint64,
    "text": c_char_p,
    "object": c_void_p,
    "object*": POINTER(c_void_p),
    "size*": POINTER(c_size_t),
    "double*": POINTER(c_double),
    "doubles": _array_of(np.float64),
    "ints": _array_of(np.intc),
    "sizes": _array_of(np.uintp),
    "progress": ProgressFunction,
    "notice": NoticeFunction,
}

# The result, then the arguments, as in include/hamls. A test compares the two.
SIGNATURES = {
    "hamls_version": "text",
    "hamls_context_create": "object",
    "hamls_context_destroy": "void object",
    "hamls_context_message": "text object",
    "hamls_context_set_progress": "void object progress object",
    "hamls_context_set_notice": "void object notice object",
    "hamls_context_set_threads": "status object int",
    "hamls_options_create": "status object object*",
    "hamls_options_destroy": "void object",
    "hamls_options_set": "status object object text text",
    "hamls_options_get": "text object text",
    "hamls_option_name": "text size",
    "hamls_report_name": "text object size",
    "hamls_report_get": "double* object text size*",
    "hamls_report_destroy": "void object",
    "hamls_space_create": "status object object object*",
    "hamls_space_destroy": "void object",
    "hamls_space_dimension": "int object",
    "hamls_space_columns": "size object",
    "hamls_space_column_name": "text object size",
    "hamls_space_convert": "status object object object size doubles doubles",
    "hamls_model_create": "status object object size size doubles object*",
    "hamls_model_destroy": "void object",
    "hamls_model_bandwidth": "int object",
    "hamls_model_field_count": "size object",
    "hamls_model_coefficient_count": "size object",
    "hamls_model_coefficients": "double* object",
    "hamls_model_options": "object object",
    "hamls_model_report": "object object",
    "hamls_model_field_name": "text object size",
    "hamls_model_set_field_name": "status object object size text",
    "hamls_model_set_attribute": "status object object text text",
    "hamls_model_attribute": "text object text",
    "hamls_model_attribute_name": "text object size",
    "hamls_model_index_name": "text object size",
    "hamls_model_indices": "status object object ints",
    "hamls_model_export": "status object object text size* size* doubles",
    "hamls_model_import": "status object object text size size doubles object*",
    "hamls_model_add": "status object object object",
    "hamls_model_eval": "status object object object size doubles doubles",
    "hamls_model_spectrum": "status object object doubles",
    "hamls_model_compare": "status object object object doubles",
    "hamls_model_save": "status object object text",
    "hamls_model_load": "status object text object*",
    "hamls_model_encode": "status object object object* size*",
    "hamls_model_decode": "status object object size object*",
    "hamls_bytes_destroy": "void object",
    "hamls_grid_create": "status object object size doubles size doubles object*",
    "hamls_grid_destroy": "void object",
    "hamls_grid_axis_name": "text object size",
    "hamls_grid_axis_units": "text object size",
    "hamls_grid_axis": "double* object size size*",
    "hamls_grid_axis_bounds": "double* object size",
    "hamls_grid_synthesize": "status object object size doubles",
    "hamls_plan_create": "status object object size doubles doubles object*",
    "hamls_plan_destroy": "void object",
    "hamls_plan_bandwidth": "int object",
    "hamls_plan_coefficient_count": "size object",
    "hamls_plan_node_count": "size object",
    "hamls_plan_nodes": "status object object doubles doubles sizes",
    "hamls_plan_geometry": "status object object object*",
    "hamls_plan_fit": "status object object size doubles object*",
    "hamls_plan_fit_part": "status object object size doubles size size object*",
    "hamls_plan_assess": "status object object doubles object",
    "hamls_plan_mls": "status object object size doubles size doubles doubles doubles doubles",
    "hamls_sample": "status object object uint64 size doubles doubles object*",
}


def _open_library() -> ctypes.CDLL:
    # An editable install keeps the sources and the library in different folders of the package.
    for folder in sys.modules[__name__.rpartition(".")[0]].__path__:
        path = os.path.join(folder, "libhamls.so")
        if os.path.exists(path):
            try:
                return ctypes.CDLL(path)
            except OSError as error:
                raise ImportError(
                    f"can't load {path}: {error}. It needs FFTW and OpenMP. On Debian or "
                    "Ubuntu: apt-get install libfftw3-double3 libgomp1"
                ) from None
    raise ImportError(
        "this copy of hamls has no libhamls.so: install it with `pip install .`, or run `make` "
        "and put build/python on PYTHONPATH"
    )


class _Library:
    """Each function gets its signature on first use. Calls release the GIL."""

    def __init__(self) -> None:
        self._functions = _open_library()

    def __getattr__(self, name: str) -> Callable[..., Any]:
        function = self._functions[name] if name in SIGNATURES else None
        if function is None:
            raise AttributeError(name)
        result, *arguments = (_TYPES[word] for word in SIGNATURES[name].split())
        function.restype, function.argtypes = result, arguments
        setattr(self, name, function)
        return function


library = _Library()
