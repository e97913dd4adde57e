"""The Lark grammars of the model section and the data section."""
