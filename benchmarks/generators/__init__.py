"""Seeded data for the models in ../models.

Each generator writes its files into a folder. At scale 1 they have the size for which the targets are
stated, and the work is roughly proportional to the scale. Python's `random` is used because, unlike
NumPy's generators, it gives the same data whichever packages are installed.
"""
