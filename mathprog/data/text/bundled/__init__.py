"""Machine-written data have a block for each of very many objects. Those of one group are read together.

Nothing here words an error or a warning. A block that might get one is left to be read by itself.
"""
