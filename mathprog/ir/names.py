"""Row and column names, kept as blocks that turn into text only when something is written."""

import attrs
import numpy as np
from numpy.typing import NDArray

from mathprog.symbols import Column, spell_member


@attrs.frozen(eq=False, repr=False)
class IndexedNames:
    """Members of one model object. An unsubscripted object has no columns and a size of 1."""

    name: str
    subscripts: tuple[Column, ...]
    size: int


@attrs.frozen(eq=False, repr=False)
class ListedNames:
    """Names as a file gave them, in the problem's encoding. An empty one stands for no name."""

    names: NDArray[np.bytes_]

    @property
    def size(self) -> int:
        return len(self.names)


@attrs.frozen(eq=False, repr=False)
class Names:
    blocks: tuple[IndexedNames | ListedNames, ...]
    encoding: str = "utf-8"
    """How the names are encoded in files, always with the surrogateescape error handler."""

    def __len__(self) -> int:
        return sum(block.size for block in self.blocks)

    def __getitem__(self, position: int) -> str:
        """One whole name, for a message; files get theirs in bulk."""
        for block in self.blocks:
            if position >= block.size:
                position -= block.size
            elif isinstance(block, ListedNames):
                return bytes(block.names[position]).decode(self.encoding, "surrogateescape")
            else:
                return spell_member(block.name, (column.at(position) for column in block.subscripts))
        raise IndexError(position)
