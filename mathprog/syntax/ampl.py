"""What AMPL has and MathProg lacks, each with the usual way to do without it."""

_NO_CHANGES = "a model is generated and solved once; to vary it, run it again with other data"
_NUMBERED = "number the members instead, as in `set T := 1..n;`"
_LOOP = "write the rule as a parameter that refers to its own earlier members, or use `for` to print"

STATEMENTS = {
    "let": "give the value where it is declared, as in `param p := 3;`, or in the data section",
    **dict.fromkeys(["option", "environ"], "remove it; solver settings are given on the command line"),
    "if": "use a loop that runs once or not at all: `for {0..0: condition} printf ...;`",
    **dict.fromkeys(["repeat", "while", "break", "continue"], _LOOP),
    **dict.fromkeys(["include", "commands"], "put that file's statements into the model itself"),
    "model": "remove it, and name the files on the command line: `mathprog model.mod data.dat`",
    "data": "name the data file on the command line: `mathprog model.mod data.dat`",
    **dict.fromkeys(["reset", "update", "delete", "purge", "redeclare", "problem"], _NO_CHANGES),
    **dict.fromkeys(["fix", "unfix"], "fix a variable with a constraint, or declare it as `var x = 3;`"),
    **dict.fromkeys(
        ["drop", "restore"], "switch a constraint with a condition in its domain: `c{i in I: on}`"
    ),
    "objective": "the first objective that is declared is the one that is optimised",
    "print": "use `printf` or `display`",
    **dict.fromkeys(["read", "write"], "a `table` statement reads or writes where it stands; remove this"),
    **dict.fromkeys(["expand", "show"], "write the problem out with `--wlp file.lp` to see its rows"),
    **dict.fromkeys(["node", "arc"], "declare the flows as variables and the balances as constraints"),
    **dict.fromkeys(["close", "shell", "suffix", "function", "load"], "remove it"),
    **dict.fromkeys(["quit", "exit"], "a model finishes with `end;`"),
}

WORDS = {
    "ordered": ("ordered sets", f"remove it; for `first`, `next` and the like, {_NUMBERED}"),
    "circular": ("circular sets", f"{_NUMBERED}, and write the next member as `t mod n + 1`"),
    "complements": ("complementarity constraints", "use a binary variable to choose which side is tight"),
    "coeff": ("column-wise coefficients", "write the variable into each constraint"),
    "obj": ("column-wise coefficients", "write the variable into the objective"),
    "<<": ("piecewise-linear terms", "give each piece a bounded variable of its own, and add them up"),
    "==>": (
        "indicator constraints",
        "relax the constraint by `M * (1 - y)`, with y binary and M large enough",
    ),
}
"""For a word in the middle of a statement: the feature that it belongs to, and the hint."""

FUNCTIONS = {
    "first": f"{_NUMBERED}, or write `min{{t in T}} t`",
    "last": f"{_NUMBERED}, or write `max{{t in T}} t`",
    "next": f"{_NUMBERED}, and write `t + 1`",
    "prev": f"{_NUMBERED}, and write `t - 1`",
    "nextw": f"{_NUMBERED}, and write `t mod n + 1`",
    "prevw": f"{_NUMBERED}, and write `(t - 2) mod n + 1`",
    **dict.fromkeys(["ord", "ord0"], f"{_NUMBERED}, or count with `card({{u in T: u <= t}})`"),
    "member": f"{_NUMBERED}, with a symbolic parameter for their names",
    "sprintf": "join the pieces with `&`",
    "num": "a symbol that spells a number is converted wherever a number is needed",
    "alldiff": "use a binary variable for each pair of a variable and a value",
    "count": "write `sum{i in I: condition} 1`",
}


def lacks(feature: str) -> str:
    return f"MathProg has no {feature}; that is AMPL"
