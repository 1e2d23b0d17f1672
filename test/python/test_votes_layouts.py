"""The layouts that the reader knows without options, and those that it refuses to guess."""

import io

import openpyxl
from support import is_refused, read, read_rows, run_checks

WON, LOST, TIED = ("x", "y", 1, 1), ("x", "y", 0, 1), ("x", "y", 0.5, 1)
PGN = "".join(f'[Event "?"]\n[White "x"]\n[Black "y"]\n[Result "{result}"]\n\n1. e4 {result}\n\n'
              for result in ("1-0", "*", "1/2-1/2"))


def workbook():
    book, file = openpyxl.Workbook(), io.BytesIO()
    for row in (["Tasting"], ["winner", "loser"], ["x", "y"]):
        book.active.append(row)
    book.save(file)
    return file.getvalue()


READ = {
    "a column of ties": ("winner,loser,tie\nx,y,no\nx,y,yes\n", [WON, TIED]),
    "a column of counts": ("winner,loser,count\nx,y,1 200\n", [("x", "y", 1, 1200)]),
    "a tally": ("a,b,wins_a,wins_b,ties\nx,y,400,300,50\n",
                [("x", "y", 1, 400), ("x", "y", 0, 300), ("x", "y", 0.5, 50)]),
    "a matrix": (",x,y\nx,-,3\ny,2,\n", [("x", "y", 1, 3), ("y", "x", 1, 2)]),
    "chess results": ("White,Black,Result\nx,y,1-0\nx,y,½-½\nx,y,0-1\nx,y,*\n", [WON, TIED, LOST]),
    "PGN": (PGN, [WON, TIED]),
    "scores in one cell": ("home,away,score\nx,y,10–2\nx,y,1:1\nx,y,0 - 3\n", [WON, TIED, LOST]),
    "H, D and A": ("HomeTeam,AwayTeam,FTR\nx,y,H\nx,y,D\nx,y,A\n", [WON, TIED, LOST]),
    "players and a winner": ("Player 1,Player 2,Winner\nx,y,y\nx,y,Player 1\n", [LOST, WON]),
    "numbered twins": ("team1,team2,score1,score2\nx,y,2,10\n", [LOST]),
    "lettered twins": ("condition_A,condition_B,choice\nx,y,B\n", [LOST]),
    "names with dots, as R writes them": ("home.team,away.team,result\nx,y,away\n", [LOST]),
    "visitors": ("Visitor,PTS Visitor,Home,PTS Home\ny,99,x,101\n", [WON]),
    "the names of winners": ("winner_id,winner_name,loser_id,loser_name\n1,x,2,y\n", [WON]),
    "or their numbers": ("winner_id,winner_age,loser_id,loser_age\nx,30,y,20\n", [WON]),
    "what was chosen": ("rejected,chosen\ny,x\n", [WON]),
    "a matrix under a title": ("Wins,2024,,\n,x,y,z\nx,,1,\ny,,,\nz,,,\n", [WON]),
    "one without its corner": ("x,y\nx,0,1\ny,0,0\n", [WON]),
    "a totals row": ("winner,loser,weight\nx,y,1\nTotal,,1\n", [WON]),
    "a Markdown fence": ("```csv\nwinner,loser\nx,y\n```\n", [WON]),
    "a workbook": (workbook(), [WON]),
    "outcomes of one's own": ("left,right,winner\nx,y,Left is much better\nx,y,inconclusive\n",
                              [WON, TIED], "--means", "left is much better=a", "--means",
                              "inconclusive=tie"),
}
REFUSED = {
    "an unknown outcome": ("left,right,winner\nx,y,inconclusive\n", 2, "--means inconclusive=a"),
    "two readings": ("team1,team2,player1,player2,winner\nx,y,v,w,x\n", 1, "more than one layout"),
    "and shows how to choose": ("race,driver,team name,pos\n1,x,t,1\n", 1,
                                "as in --race race --item driver --place pos."),
    "winners who may have tied": ("Winner/tie,,Loser/tie\nx,@,y\n", 1, '"Winner/tie, , Loser/tie"'),
    "votes that resemble a matrix": ("p,q,r\n1,2,3\n2,1,1\n3,1,2\n", 1, '"p, q, r" fit no'),
    "a runner twice": ("race,name,position\n1,x,1\n1,x,2\n", 3, "twice in the race"),
    "an unknown place": ("race,name,position\n1,x,soon\n", 2, "--means TEXT=last"),
    "a negative count": ("a,b,wins_a,wins_b\nx,y,-1,2\n", 2, "negative"),
}


def is_read(data, votes, *options):
    found, _ = read(data, *options)
    assert [vote[:4] for vote in found] == votes, found


def reads_races():
    rows, notes = read_rows('race,driver,position\n1,x,2nd\n1,"y""",1\n1,z,DNF\n1,w,DNS\n2,x,1\n')
    assert rows == [["items", "places", "weight", "judge"],
                    ['{"x","y\\"","z"}', "{2,1,NULL}", "1", ""]], rows
    assert "did not start" in notes and "one entrant" in notes, notes


def doubts_places(rows, note):
    assert note in read_rows(f"race,name,place\n{rows}")[1]
    assert note not in read_rows("race,name,place\n1,x,1\n1,y,1\n1,z,3\n")[1]


def names_ignored_columns():
    assert 'Ignored the column "margin"' in read("winner,loser,margin\nx,y,3\n")[1]


run_checks([
    *((f"it reads {name}", is_read, *case) for name, case in READ.items()),
    *((f"it refuses {name}", is_refused, *case) for name, case in REFUSED.items()),
    ("it reads races", reads_races),
    ("it says how it took a place of 0", doubts_places, "1,x,1\n1,y,0\n", "--means 0=last"),
    ("it notices two races under one name", doubts_places, "1,w,1\n1,x,2\n1,y,1\n1,z,2\n",
     "several races"),
    ("it names the columns that it ignores", names_ignored_columns),
])
