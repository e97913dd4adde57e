"""The Lark grammars of the model section and the data section."""

import os


def read_grammar(name: str) -> str:
    with open(os.path.join(os.path.dirname(__file__), f"{name}.lark"), encoding="utf-8") as file:
        return file.read()
