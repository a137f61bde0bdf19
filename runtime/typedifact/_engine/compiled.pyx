# cython: language_level=3, boundscheck=True, wraparound=False, nonecheck=True
# cython: auto_pickle=False, binding=False
"""Does what generated parsers and serializers do, by walking the classes' layouts.

It takes only the usual. An unusual segment goes to its generated function, and an
unusual message raises Irregular, so what is right and wrong is decided in Python alone.
"""

include "layouts.pxi"
include "reading.pxi"
include "splitting.pxi"
include "writing.pxi"
include "collecting.pxi"
