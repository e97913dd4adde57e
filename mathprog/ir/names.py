"""Row and column names, kept as blocks that turn into text only when something is written."""

import attrs
import numpy as np
from numpy.typing import NDArray

from mathprog.symbols import Column, Integers, spell, spell_member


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

    def render(self, positions: Integers | slice | None = None) -> NDArray[np.bytes_]:
        """The encoded names, all or those at `positions`; a model's long ones are cut as glpsol cuts them."""
        wanted = np.arange(len(self))[slice(None) if positions is None else positions]
        parts, start = [], 0
        for block in self.blocks:
            (places,) = np.nonzero((wanted >= start) & (wanted < start + block.size))
            if len(places):
                parts.append((places, _render(block, wanted[places] - start, self.encoding)))
            start += block.size
        names = np.zeros(len(wanted), dtype=f"S{max((part.itemsize for _, part in parts), default=1)}")
        for places, part in parts:
            names[places] = part
        return names


def _render(block: IndexedNames | ListedNames, positions: Integers, encoding: str) -> NDArray[np.bytes_]:
    if isinstance(block, ListedNames):
        return block.names[positions]
    names = np.full(len(positions), block.name.encode(encoding, "surrogateescape"))
    for index, column in enumerate(block.subscripts):
        before, after = "," if index else "[", "]" * (index == len(block.subscripts) - 1)
        used, codes = np.unique(
            positions if column.codes is None else column.codes[positions], return_inverse=True
        )
        spelled = [
            (before + spell(symbol) + after).encode(encoding, "surrogateescape")
            for symbol in column.symbols[used].tolist()
        ]
        names = np.strings.add(names, np.array(spelled)[codes])
    if names.itemsize >= 255:
        long = np.strings.str_len(names) >= 255
        names = names.astype("S255")
        names[long] = np.strings.add(names[long].astype("S252"), b"...")
    return names
