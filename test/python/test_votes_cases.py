"""Odd files of votes: those that are read, those that are refused, and the limit on size."""

import io
import itertools

from support import is_refused, read, run_checks
from rifflesort_cli.files.decoding import SIZE_LIMIT
from rifflesort_cli.files.memo import Memo

WON, LOST = ("x", "y", 1, 1, ""), ("x", "y", 0, 1, "")
FILLER = "x,y\n" * 40_000  # more than a block

# The name, the file, its options, the votes, and something that the notes say.
READ = [
    ("only a header", "winner,loser\n", "", [], "0 votes"),
    ("spaces around fields", 'winner , loser\n x , "y" \n', "", [WON], "1 vote "),
    ("a quotation in a bare field", 'winner\tloser\n"Big" Al\ty\nx\ty\n', "",
     [('"Big" Al', *WON[1:]), WON], ""),
    ("a header on two lines", '"Match\nday",winner,loser\n1,x,y\n', "", [WON], ""),
    ("joined files", '\ufeff"winner",loser\nx,y\n' * 2, "", [WON, WON], ""),
    ("a title", "Spring\nwinner,loser\nx,y\n", "", [WON], "above the header on line 2"),
    ("a late accent", f"winner,loser\n{FILLER}é,y\n".encode("cp1252"), "",
     [WON] * 40_000 + [("é", *WON[1:])], "Windows-1252"),
    ("a named encoding", "winner,loser\nŁ,y\n".encode("cp1250"), "--encoding cp1250",
     [("Ł", *WON[1:])], ""),
    ("a match to come", "home_team,away_team,home_score,away_score\nx,,NA,NA\nx,y,-,-\nx,y,9,10\n",
     "", [LOST], "Skipped 2 rows with no outcome"),
    ("a missing weight", "winner,loser,weight\nx,y,\n", "", [WON], "weight of 1 to 1 vote"),
    ("an ignored weight", "winner,loser,weight\nx,y,80 kg\n", "--weight=", [WON], ""),
    ("thousands", 'winner,loser,weight\nx,y,"1,500"\n', "--decimal .",
     [("x", "y", 1, 1500, "")], ""),
    ("decimals", 'winner,loser,weight\nx,y,"1,500"\n', "--decimal ,", [("x", "y", 1, 1.5, "")], ""),
    ("a_wins before numbered items", "a,b,a_wins\n0,1,1\n", "", [("0", "1", 1, 1, "")], ""),
    ("words for a_wins", "a,b,a_wins\nx,y,A\nx,y,b\n", "", [WON, LOST], ""),
    ("items called a and b", "left,right,label\nb,a,a\n", "", [("b", "a", 0, 1, "")], ""),
    ("an item called tie", "left,right,winner\ntie,y,tie\n", "--outcome-names item",
     [("tie", *WON[1:])], ""),
    ("or a tie", "left,right,winner\ntie,y,tie\n", "--outcome-names side",
     [("tie", "y", 0.5, 1, "")], ""),
    ("named winners", "w,l,n,who\nx,y,2,z\n", "--winner w --loser L --weight n --judge who",
     [("x", "y", 1, 2, "z")], "w, l, n, who"),
    ("named sides", "white_id,black_id,r\nx,y,white\nx,y,y\n", "--a white_id --b black_id"
     " --outcome r", [WON, LOST], ""),
    ("named scores", "p,q,s,t\nx,y,3,1\n", "--a p --b q --a-score s --b-score t", [WON], ""),
    ("only the outcome named", "left,right,gpt\nx,y,0\n", "--a-wins gpt", [LOST], ""),
    ("one of two layouts", "left,right,winner,label\nx,y,left,y\n", "--outcome label", [LOST], ""),
    ("JSON numbers as items", '{"winner": 1.50, "loser": 1e3}', "",
     [("1.50", "1e3", 1, 1, "")], ""),
    ("JSON keys that come and go", '{"a":"x","b":"y"}\n' + '{"a":"x","b":"y","a_wins":1}\n' * 200
     + '{"B":"y","A":"x","a_wins":0,"weight":2,"chat":[{}]}', "",
     [WON] * 200 + [("x", "y", 0, 2, "")], "weight. Skipped 1 row"),
    ("a carriage return in JSON", '{"winner":"x\\ry","loser":"y"}', "", [("x\ry", *WON[1:])], ""),
    ("a long transcript", 'winner,loser,chat\nx,y,"' + "Well, so\n" * 300_000 + '"', "", [WON], ""),
    ("one in JSON", '{"chat":"' + "Well, so\\n" * 300_000 + '","winner":"x","loser":"y"}', "",
     [WON], ""),
]

# The name, the file, the line at fault, and what the message must hold.
REFUSED = [
    ("an empty file", "\n", None, "empty"),
    ("an empty array", "[]", None, "no records"),
    ("a workbook", b"PK\x03\x04\x14\0", None, "Save the sheet as CSV"),
    ("an old workbook", b"\xd0\xcf\x11\xe0\xa1\xb1", None, "Save the sheet as CSV"),
    ("no layout", "Title\nfoo;bar\nx;y\n", 2, '"foo, bar" fit no known layout. Name the columns'),
    ("two layouts", "left,right,winner,loser\n", 1, "(winner, loser) and (left, right, winner)"),
    ("a column twice", "winner,loser,Loser\n", 1, '"loser" and "Loser"'),
    ("two judges", "winner,loser,judge,worker\n", 1, "--judge"),
    ("an unknown outcome", 'left,right,winner\n"x\nx",y,left\n\nx,y,lfet\n', 5, '"lfet" in column'),
    ("a number for a side", "left,right,label\nx,y,0\n", 2, "--a-wins"),
    ("a third item", "left,right,label\nb,c,a\n", 2, '"a" in column "label"'),
    ("an item or a side", "left,right,winner\nright,left,left\n", 2, "--outcome-names"),
    ("either item", "left,right,label\nrye,RYE,Rye\n", 2, "either item"),
    ("a short row", f"winner,loser\n{FILLER}x\n", 40_002, '"x" has 1 field, and the header has 2'),
    ("a long row", "winner,loser,note\nDoe, J,y,\n", 2, "4 fields"),
    ("an open quote", f'winner,loser\nx,y\nx,"y\n{FILLER}', 3, "quote is not closed"),
    ("one in the last line", 'winner,loser\nx,"y', 2, "quote is not closed"),
    ("a swapped header", "winner,loser\nx,y\nloser,winner\ny,x\n", 3, "another order"),
    ("no item", "winner,loser\nx,\n", 2, 'column "loser" names no item'),
    ("a_wins above 1", "a,b,a_wins\nx,y,2\n", 2, '"2" in column "a_wins" is not between'),
    ("one score", "home_team,away_team,home_score,away_score\nx,y,1,\n", 2, "both scores"),
    ("two flags", "model_a,model_b,winner_model_a,winner_model_b,winner_tie\nx,y,1,0,1\n", 2,
     '"1, 0, 1"'),
    ("a negative weight", "winner,loser,weight\nx,y,-1\n", 2, "negative"),
    ("an endless weight", "winner,loser,weight\nx,y,1e999\n", 2, "not a plain number"),
    ("perhaps thousands", "winner;loser;weight\nx;y;1.500\n", 2, "--decimal"),
    ("a null character", '{"winner":"x\\u0000","loser":"y"}', 1, "cannot load"),
    ("half a character", '{"winner":"x\\ud83d","loser":"y"}', 1, "cannot load"),
    ("psql's end of data", 'winner,loser\n"x\n\\.\nx",y\n', 2, "cannot load"),
    ("UTF-8, then not", f"winner,loser\né,y\n{FILLER}".encode() + b"\xe9,y\n", 40_003, "e9"),
    ("the reverse", b"winner,loser\n\xe9,y\n" + f"{FILLER}é,y\n".encode(), 40_003, "c3 a9"),
    ("neither", b"winner,loser\rx,y\r\x81,y\r", 3, "--encoding"),
    ("broken JSON", '{"winner":"x","loser":"y"}\n\n{"winner":x}\n', 3, "JSON is broken"),
    ("a late JSON line", '{"winner":"x","loser":"y"}\n' * 9000 + '{"winner":"x"}\n',
     9001, "no item"),
    ("an array cut short", '[\n{"winner":"x","loser":"y"},\n', 3, "cut short"),
    ("JSON under a comment", '// votes\n{"winner":"x","loser":"y"}', 1, '"// votes" is not JSON'),
    ("an array of arrays", '[["x","y"]]', 1, "not a JSON object"),
    ("a nested item", '{"winner":["x"],"loser":"y"}', 1, "not a single value"),
    ("a stray record", '{"winner":"x","loser":"y"}\n{"total":1}', 2, '"total"'),
    ("deep nesting", '{"a":' * 200_000, 1, "nested too deeply"),
]


class Endless(io.RawIOBase):
    """A start, and then one piece for ever. Fails if it is read far past the limit."""

    def __init__(self, start, piece):
        self.bytes = itertools.chain(start, itertools.cycle(piece))
        self.left = 1.1 * SIZE_LIMIT

    def readable(self):
        return True

    def readinto(self, buffer):
        block = bytes(itertools.islice(self.bytes, len(buffer)))
        buffer[:] = block
        self.left -= len(block)
        assert self.left > 0
        return len(block)


def is_read(data, options, votes, note):
    found, notes = read(data, *options.split())
    assert found == votes, found[:5]
    assert note in notes, notes


def stops_at_the_limit(start, piece):
    is_refused(Endless(start, piece), 2, "limit of 32,000,000 characters")


def forgets():
    memo = Memo(str.upper)
    for number in range(200_000):
        assert memo[f"item {number}"] == f"ITEM {number}"
    assert len(memo) < 100_000


run_checks([
    *((f"reads {name}", is_read, *case) for name, *case in READ),
    *((f"refuses {name}", is_refused, *case) for name, *case in REFUSED),
    ("refuses a column that is not there", is_refused, "winner,loser\n", 1,
     'no column "n" among "winner, loser"', "--weight=n"),
    ("refuses one column for both sides", is_refused, "w,l\n", 1, "twice",
     "--winner=w", "--loser=w"),
    ("an endless line", stops_at_the_limit, b"winner,loser\nx,", b"y"),
    ("an endless field", stops_at_the_limit, b'winner,loser\nx,"', b"y" * 20 + b"\n"),
    ("an endless record", stops_at_the_limit, b'\n{"winner":"', b"y"),
    ("remembered cells take bounded memory", forgets),
])
