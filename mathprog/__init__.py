"""Translate, solve and convert GNU MathProg models."""

import os as _os

# In a source checkout, formats/, solver/ and grammars/ lie beside this folder.
if not _os.path.isdir(_os.path.join(__path__[0], "formats")):
    __path__.append(_os.path.dirname(__path__[0]))
