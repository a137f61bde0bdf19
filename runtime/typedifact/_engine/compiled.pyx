# cython: language_level=3, boundscheck=True, wraparound=False, nonecheck=True
# cython: auto_pickle=False, binding=False
"""Does what generated parsers and serializers do, by walking the classes' layouts.

It handles only the common forms of valid input. Any other segment goes to its generated
function, and any other structure raises Irregular. So Python alone decides what is wrong.
"""

include "layouts.pxi"
include "converting.pxi"
include "reading.pxi"
include "splitting.pxi"
include "writing.pxi"
include "collecting.pxi"
