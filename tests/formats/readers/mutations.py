"""Seeded damage to a file."""

import re

_INSERTS = (
    *(
        b" ",
        b"\n",
        b"\t",
        b"\r",
        b"\0",
        b"\xff",
        b"\xc3\xa9",
        b"\xc2\xa0",
        b"$",
        b"*",
        b"\\",
        b":",
        b"[",
        b"]",
    ),
    *(b"-", b"+", b"<=", b">=", b"=", b"e", b".", b"0", b"1e308", b"1e999", b"1e30", b"9" * 30, b"x" * 1200),
    *(b" inf ", b" -inf ", b" free ", b"\nend\n", b"\nbounds\n", b"\nRHS\n", b"\nOBJSENSE\n", b"\nOBJNAME\n"),
    *(b"\nROWS\n", b"\nCOLUMNS\n", b"\nENDATA\n", b"\nst\n", b"'MARKER'", b"{}", b"\ne\n"),
)


def mutate(content, random):
    for _ in range(random.choice((1, 1, 1, 2, 4))):
        pattern = random.choice((rb"(?s).", rb"\s+|\S+", rb"\s+|\S+", rb".*\n|.+"))
        parts = re.findall(pattern, content) or [b""]
        here, there = random.randrange(len(parts)), random.randrange(len(parts))
        action = random.randrange(13) // 2
        if action == 0:
            del parts[here]
        elif action == 1:
            parts[here], parts[there] = parts[there], parts[here]
        elif action == 2:
            parts.insert(here, parts[there])
        elif action == 3:
            parts.insert(here, random.choice(_INSERTS))
        elif action == 4:
            parts[here] = random.choice(_INSERTS)
        elif action == 5:
            del parts[here : here + random.randrange(12)]
        else:
            del parts[here:]
        content = b"".join(parts)
    return content
