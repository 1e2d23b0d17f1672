"""Random votes, saved in random forms, read back as they were. SEED picks other cases."""

import csv
import io
import json
import os
import random

from support import Refusal, read, run_checks
from rifflesort_cli.files import decoding

SEED = int(os.environ.get("SEED", "1"))
CASES = 150
WESTERN = ["007", "7", "NA", "null", "\\.", "\\N", "a", "b", "-", "_", "1e3", "0.5", "true", "pear",
           "Pear", "O'Neil", '"quoted"', 'say "hi"', "x, y", "x;y", "x|y", "x\ty", "two\nlines",
           "{x}", "[1]", "#1", "Curaçao", "Süd – €", "winner"]
WORLDWIDE = ["東京", "Лев", "👩‍🎨", "line\u2028separator", "form\ffeed"]
ENCODINGS = ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]


def any_case(rng, word):
    return rng.choice([word, word.upper(), word.title(), f" {word} "])


def word_for(rng, a_wins, a, b, *ties):
    return any_case(rng, a if a_wins == 1 else b if a_wins == 0 else rng.choice(ties))


def scores(rng, a_wins):
    score = rng.randrange(12)
    return score + (a_wins == 1), score + (a_wins == 0)


# The columns, the values that a_wins may take, and the outcome's cells for (rng, a, b, a_wins).
LAYOUTS = [
    ("winner loser", [1], lambda rng, a, b, wins: ()),
    ("a b a_wins", [0, 0.125, 0.5, 1e-05, 1], lambda rng, a, b, wins: (wins,)),
    ("a b a_wins", [0, 1], lambda rng, a, b, wins: (wins == 1,)),
    ("model_a model_b winner", [0, 0.5, 1],
     lambda rng, a, b, wins: (word_for(rng, wins, "model_a", "model_b", "tie", "tie (bothbad)"),)),
    ("model_a model_b winner_model_a winner_model_b winner_tie", [0, 0.5, 1],
     lambda rng, a, b, wins: (int(wins == 1), int(wins == 0), int(wins == 0.5))),
    ("left right winner", [0, 0.5, 1],
     lambda rng, a, b, wins: (word_for(rng, wins, "left", "right", "tie", "draw"),)),
    ("left right label", [0, 1], lambda rng, a, b, wins: (a if wins else b,)),
    ("home_team away_team home_score away_score", [0, 0.5, 1],
     lambda rng, a, b, wins: scores(rng, wins)),
]


def random_votes(rng, layout, items):
    """The votes, the count of rows with no outcome, and the file's records."""
    columns, values, outcome = layout
    columns = columns.split()
    extras = rng.sample(["weight", rng.choice(["judge", "worker"]), "note"], rng.randrange(4))
    names = {name: any_case(rng, rng.choice([name, name.replace("_", " ")]))
             for name in rng.sample(columns + extras, len(columns + extras))}
    votes, records = [], []
    for _ in range(rng.choice([1, 2, 5, 150])):
        a, b = rng.sample(items, 2)
        a_wins, weight, judge = rng.choice(values), rng.choice([0, 1, 2.5, 1200]), rng.choice(items)
        cells = dict(zip(columns, (a, b, *outcome(rng, a, b, a_wins))))
        if columns[2:] and rng.random() < 0.1:
            cells.update(dict.fromkeys(columns[2:]))
        else:
            votes.append((a, b, a_wins, weight if "weight" in extras else 1,
                          judge if {"judge", "worker"} & set(extras) else ""))
        cells.update(weight=weight, judge=judge, worker=judge, note=rng.choice(items))
        records.append({written: cells[name] for name, written in names.items()})
    return votes, len(records) - len(votes), records


def as_table(rng, records):
    delimiter = rng.choice(",;\t|")
    text = io.StringIO()
    writer = csv.writer(text, delimiter=delimiter, lineterminator="\n",
                        quoting=rng.choice([csv.QUOTE_MINIMAL, csv.QUOTE_ALL]))
    text.write(rng.choice(["", "\n", "Votes, spring; all\n\n", 'The 12" finals\n', "sep=;\n"]))
    writer.writerow(records[0])
    for record in records:
        writer.writerow(str(cell).replace(".", ",") if type(cell) is float and delimiter == ";"
                        else cell for cell in record.values())
        if rng.random() < 0.1:
            writer.writerow(rng.choice([[], [" "], [""] * len(record), list(record)]))
    return text.getvalue()


def as_json(rng, records):
    def dump(value):
        return json.dumps(value, ensure_ascii=rng.random() < 0.5, indent=indent)

    indent = rng.choice([None, None, 2])
    names = list(records[0])
    return rng.choice([
        lambda: "".join(dump(record) + rng.choice(["\n", "\n\n"]) for record in records),
        lambda: dump(records),
        lambda: dump({"title": "Spring", "votes": records}),
        lambda: dump({name: dict(enumerate(r[name] for r in records)) for name in names}),
        lambda: dump({"columns": names, "data": [list(record.values()) for record in records]}),
    ])()


def reads_back(form, layout):
    for case in range(CASES):
        rng = random.Random(f"{SEED} {case} {form.__name__} {layout[:2]}")
        encoding = rng.choice(ENCODINGS)
        items = WESTERN + (WORLDWIDE if encoding != "cp1252" else [])
        votes, unplayed, records = random_votes(rng, layout, items)
        text = form(rng, records)
        text = rng.choice([text, text.rstrip("\n")]).replace("\n", rng.choice(["\n", "\r\n", "\r"]))
        # Small blocks end inside characters, line ends, fields and records.
        decoding.BLOCK_BYTES = rng.choice([rng.randrange(32, 200), 1 << 16])
        try:
            found, notes = read(text.encode(encoding))
        except Refusal as refusal:
            raise AssertionError(f"case {case}, {encoding}: {text[:500]!r}") from refusal
        assert found == votes, (case, encoding, text[:500])
        assert notes.startswith(f"{len(votes)} vote"), notes
        assert (f"Skipped {unplayed} row" in notes) == (unplayed > 0), notes
        assert ("Windows-1252" in notes) == (encoding == "cp1252" and not text.isascii()), notes


def survives_damage(form):
    """A damaged file is read, or refused in one short line. Nothing else is raised."""
    refused = 0
    for case in range(4 * CASES):
        rng = random.Random(f"{SEED} {case} {form.__name__}")
        records = random_votes(rng, rng.choice(LAYOUTS), WESTERN + WORLDWIDE)[2][:5]
        data = bytearray(form(rng, records).encode(rng.choice(["utf-8", "utf-8", "utf-16"])))
        for _ in range(rng.randrange(1, 4)):
            at = rng.randrange(len(data) + 1)
            data[at:at + rng.choice([0, 1, 9])] = rng.choices(b'\0\n",;[]{}:\\1e\x81\xff', k=2)
        try:
            read(bytes(data))
        except Refusal as refusal:
            assert str(refusal).isprintable() and len(str(refusal)) < 1000, refusal
            refused += 1
    assert refused > CASES


run_checks([
    *((f"{form.__name__}: {layout[0]}", reads_back, form, layout)
      for form in (as_table, as_json) for layout in LAYOUTS),
    *((f"{form.__name__}, damaged", survives_damage, form) for form in (as_table, as_json)),
])
