"""Array types. A kernel's annotations are also its compiled signature."""

from typing import Annotated

import numpy as np
from numpy.typing import NDArray

Ints = Annotated[NDArray[np.int64], "int64", 1]
Floats = Annotated[NDArray[np.float64], "float64", 1]
Flags = Annotated[NDArray[np.bool_], "boolean", 1]
FlagTable = Annotated[NDArray[np.bool_], "boolean", 2]
IntTable = Annotated[NDArray[np.int64], "int64", 2]
FloatTable = Annotated[NDArray[np.float64], "float64", 2]
# Unsigned, so that indexing needs no check for a negative index.
Indices = Annotated[NDArray[np.uint32], "uint32", 1]
