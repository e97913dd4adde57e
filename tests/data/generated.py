"""Random data sections for the sample model, in every form, and slips in them."""

SYMBOLS = ["a", "b", "c", "'d'", '"x y"', "1", "2", "+3", "04", "5.", "-6e0", "'1'", ".", "-", "end", "'*'"]
NUMBERS = ["0", "1", "-2.5", "1e3", ".5", "-0", "123456789.125"]
SLIPS = [*",,,;:()[]*.+-", ":=", "(tr)", "a", "1", "'4'", "default", "set", "param", "end", "p", "B", "\n"]
PARAMETERS = {"n": 0, "w": 0, "p": 1, "q": 1, "s": 1, "m": 2, "v": 2, "t": 3, "f": 4}
SETS = {"A": (0, 1), "B": (0, 2), "C": (0, 3), "I": (1, 1), "J": (2, 2)}


def _with_commas(chance, items, share):
    return [token for item in items for token in ([",", item] if chance.random() < share else [item])]


def _value(chance, name):
    return chance.choice(SYMBOLS if name in "wsv" else NUMBERS)


def _records(chance, name, dimension):
    is_set, tokens, free = name in SETS, [], dimension
    for _ in range(chance.randint(0, 4) if dimension else 1):
        tokens += _with_commas(chance, [":="] * chance.randint(0, 1), 0.1)
        if dimension and chance.random() < 0.5:
            parts = [chance.choice(["*", chance.choice(SYMBOLS)]) for _ in range(dimension)]
            tokens += ["[("[is_set], *_with_commas(chance, parts, 1)[1:], "])"[is_set]]
            free = parts.count("*")
        if free == 2 and chance.random() < 0.6:
            heading = chance.sample(SYMBOLS, chance.randint(0, 3))
            tokens += [*chance.choice([[":"], ["(tr)"], ["(tr)", ":"]]), *heading, ":="]
            for label in chance.sample(SYMBOLS, chance.randint(0, 3)):
                cells = ["+", "-", "'+'"] if is_set else [".", "'.'", *[_value(chance, name)] * 4]
                tokens += ["\n", label, *chance.choices(cells, k=len(heading))]
            tokens.append(chance.choice([",", ":=", ""]))
        else:
            for _ in range(chance.randint(0, 3) if free else 1):
                record = chance.choices(SYMBOLS, k=free) + [_value(chance, name)] * (not is_set)
                tokens += ["\n", *_with_commas(chance, record, 0.3)]
    return tokens


def _tabbing(chance):
    dimension, set_name, names = chance.choice([(1, "A", "pqs"), (2, "B", "mv"), (3, "C", "t")])
    names = chance.sample(names, chance.randint(1, len(names)))
    tokens = ["param", *["default", "0"] * chance.randint(0, 1), ":", *[set_name, ":"] * chance.randint(0, 1)]
    tokens += [names[0], *_with_commas(chance, names[1:], 0.3), ":="]
    for _ in range(chance.randint(0, 4)):
        row = chance.choices(SYMBOLS, k=dimension) + [chance.choice([".", _value(chance, n)]) for n in names]
        tokens += ["\n", *_with_commas(chance, row, chance.choice([0, 0, 0.5]))]
    return tokens


def _block(chance):
    if chance.random() < 0.2:
        return _tabbing(chance)
    name = chance.choice([*PARAMETERS, *SETS, "I", "J"])
    if name in PARAMETERS:
        default = ["default", "1"] * (chance.random() < 0.2)
        return ["param", name, *default, *_records(chance, name, PARAMETERS[name])]
    arity, dimension = SETS[name]
    subscripts = ["[", *_with_commas(chance, chance.choices(SYMBOLS, k=arity), 1)[1:], "]"] if arity else []
    return ["set", name, *subscripts, *_records(chance, name, dimension)]


def section(chance, slips=0):
    tokens = ["data", ";"] * chance.randint(0, 1)
    for _ in range(chance.randint(1, 3)):
        tokens += [*_block(chance), ";", chance.choice(["\n", "# it's ; a comment\n", "/* ;\n' */", ""])]
    tokens += ["end", ";"] * chance.randint(0, 1)
    for _ in range(slips):
        position = chance.randrange(len(tokens) + 1)
        tokens[position : position + chance.randint(0, 1)] = chance.choices(SLIPS, k=chance.randint(0, 1))
    return " ".join(tokens)
