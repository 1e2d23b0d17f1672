"""rifflesort rank and rifflesort sort, with their private server and a stand-in model."""

import csv
import os
import pty
import signal
import tempfile
import threading
from contextlib import closing, contextmanager
from pathlib import Path

import psycopg2
from stand_in_model import Server
from support import command, run_checks, wait_until
from rifflesort_cli.private_server import dsn_for

# The commands would inherit that it is ignored, as it is under nohup.
signal.signal(signal.SIGHUP, signal.SIG_DFL)
scratch = tempfile.TemporaryDirectory()
folder = Path(scratch.name)
state = folder / "state"
model = Server()
threading.Thread(target=model.serve_forever, daemon=True).start()
TOKENS_PER_ANSWER = 93
LINES = ["x" * length for length in range(1, 31)]
SHUFFLED = "".join(f"{line}\n" for line in sorted(LINES, key=lambda line: len(line) * 7 % 31))


def file_of(name, text):
    (folder / name).write_text(text, encoding="utf-8")
    return folder / name


def run(*arguments, status=0, **variables):
    process = command(state, *arguments, variables=variables)
    printed, said = process.communicate()
    assert process.returncode == status, said
    return printed, said


def on_terminal(stream, *arguments, until=None):
    """What it shows there. It gets a Ctrl-C once that holds the text `until`."""
    ours, theirs = pty.openpty()
    process = command(state, *arguments, **{stream: theirs})
    os.close(theirs)
    shown = b""
    try:
        while block := os.read(ours, 4096):
            shown += block
            if until and until.encode() in shown:
                process.send_signal(signal.SIGINT)
                until = None
    except OSError:
        pass  # That is how a terminal ends.
    process.communicate()
    return shown.decode()


def is_stopped():
    return not (state / "server" / "data" / "postmaster.pid").exists()


def is_waiting_after(answers):
    """Whether the private server has read so many answers, and waits for the next."""
    with closing(psycopg2.connect(dsn_for((state / "socket").resolve()))) as connection:
        cursor = connection.cursor()
        cursor.execute("SELECT FROM pg_stat_activity WHERE application_name LIKE %s AND"
                       " wait_event = 'Extension'", [f"rifflesort % {answers * TOKENS_PER_ANSWER}"])
        return cursor.rowcount > 0


@contextmanager
def running_server():
    """Gives the DSN of the private server, which a poll keeps running."""
    poll = command(state, "vote", file_of("poll.txt", "x\ny\n"), "--by", "?", "--port", 0)
    try:
        assert poll.stdout.readline(), poll.stderr.read()
        yield dsn_for((state / "socket").resolve())
    finally:
        poll.terminate()
        poll.communicate()


def sorting(question, *options, name="steady", text=SHUFFLED):
    return ("sort", file_of("lines.txt", text), "--by", question, "--model", name,
            "--url", f"http://127.0.0.1:{model.server_port}/v1", *options)


def calls_of(arguments):
    before = model.counts["answered"]
    printed, said = run(*arguments)
    return model.counts["answered"] - before, printed, said


VOTES = "winner,loser,topic\n=1+1,[b]fig,x\n=1+1,[b]fig,x\n[b]fig,=1+1,y\n"


def ranks_into_a_pipe():
    printed, said = run("rank", file_of("votes.csv", VOTES), "--group", "topic")
    rows = [(row["group"], row["rank"], row["item"])
            for row in csv.DictReader(printed.splitlines())]
    assert rows == [("x", "1", "'=1+1"), ("x", "2", "[b]fig"), ("y", "1", "[b]fig"),
                    ("y", "2", "'=1+1")], rows
    assert "3 votes" in said and is_stopped()


def ranks_on_a_terminal():
    shown = on_terminal("stdout", "rank", file_of("votes.csv", VOTES))
    assert "give or take" in shown and "[b]fig" in shown, shown


def ranks_in_any_locale():
    printed, said = run("rank", file_of("votes.csv", "winner,loser\né,x\né,X\n"), "--table",
                        PYTHONIOENCODING="ascii")
    assert "1 | ?" in printed, printed
    assert "letter case" in said and "view" not in said, said


def ranks_and_plots_races():
    races = file_of("races.csv", "race,name,position\n1,$a^$,1\n1,b,2\n1,c,DNF\n")
    printed, _ = run("rank", races, "--plot", folder / "board.svg")
    assert [row[1] for row in csv.reader(printed.splitlines())] == ["item", "$a^$", "b", "c"]
    assert "95% interval" in (folder / "board.svg").read_text(encoding="utf-8")


def sorts_once():
    calls, printed, said = calls_of(sorting("Shorter?"))
    assert printed.split() == LINES and 0 < calls <= 225 and "at most 225 calls" in said, said
    assert calls_of(sorting("Shorter?"))[:2] == (0, printed)
    changed = calls_of(sorting("Shorter?", text=SHUFFLED.replace(LINES[-1], "y" * 31)))[0]
    assert 0 < changed < calls / 3, changed


def pays_the_difference():
    calls, _, said = calls_of(sorting("Briefer?", "--calls", 40))
    assert calls == 40 and "A larger --calls" in said and "\n\n" not in said, said
    assert calls_of(sorting("Briefer?", "--calls", 50))[0] == 10


def sorts_rows_by_lists():
    rows = ['3;"three\nlines;\nlong"\n', "1;one\n", "4;\n", '2;"a ""two"""\n']
    options = sorting("Terser?", "--column", "Text", "--list-size", 5,
                      text="id;text\n" + "".join(rows))
    assert run(*options)[0] == "id;text\n" + "".join(sorted(rows))
    assert run(*options, "--top", 1)[0] == "id;text\n1;one\n"


def reads_rows_as_rank_does():
    top = "My ideas\n\nid, text\n"
    printed, said = run(*sorting("Terser?", "--column", "text", text=f'{top}1, "a, b"\n\n2, c\n'))
    assert printed == f'{top}2, c\n1, "a, b"\n', printed
    assert "--calls" not in said, "Every pair has been asked."


def owns_up_to_a_guess():
    assert "1 item with no answer" in run(*sorting("Unasked?", "--calls", 0, "--top", 1))[1]


def shows_progress():
    tokens = f"{5 * TOKENS_PER_ANSWER} tokens"
    shown = on_terminal("stderr", *sorting("Slowly?", "--calls", 80, name="stalling 5"),
                        until=tokens)
    assert tokens in shown, shown
    assert "of at most 80 calls" in shown and " tokens, at most" in shown, shown
    assert len({part.split()[-1] for part in shown.split(" tokens, at most")[:-1]}) > 1, shown


def keeps_answers_when_stopped(how):
    answers = 20 + how
    options = sorting("Stalling?", name=f"stalling {answers}")
    held = model.counts["held"]
    process = command(state, *options)
    wait_until(lambda: model.counts["held"] > held)
    wait_until(lambda: is_waiting_after(answers))
    run("rank", file_of("votes.csv", VOTES))
    assert not is_stopped(), "A second command stopped the server of the first."
    process.send_signal(how)
    said = process.communicate()[1]
    assert how == signal.SIGKILL or "answers so far are kept" in said, said
    wait_until(is_stopped)
    assert f"{answers} answers kept" in run(*options, "--calls", 0)[1]


def shares_a_budget():
    before = model.counts["answered"]
    options = sorting("Together?", "--calls", 60, name="steady 20")
    printed = [process.communicate()[0] for process in [command(state, *options) for _ in "ab"]]
    assert printed[0] == printed[1] != "" and model.counts["answered"] - before == 60


def explains_failures():
    assert "No credit" in run(*sorting("Paid?", name="quota 3"), status=1)[1]
    assert "--url" in run("sort", folder / "lines.txt", "--by", "?", status=1)[1]
    assert 'no column "y"' in run(*sorting("?", "--column", "y"), status=1)[1]
    assert "question is empty" in run(*sorting(" "), status=2)[1]
    assert "not valid UTF-8" in run(*sorting("caf\udce9?"), status=1)[1]
    said = run(*sorting("Whose?"), status=1, OPENAI_API_KEY="mistyped")[1]
    assert "the server replied with status 401" in said and "OPENAI_API_KEY" in said, said
    assert "mistyped" not in said and "mapping" not in said, said


def uses_a_database_of_ones_own():
    with running_server() as dsn, closing(psycopg2.connect(dsn)) as connection:
        connection.autocommit = True
        connection.cursor().execute(f"""CREATE ROLE guest LOGIN;
            CREATE SERVER shared FOREIGN DATA WRAPPER rifflesort_llm
                OPTIONS (url 'http://127.0.0.1:{model.server_port}/v1', model 'steady');
            GRANT USAGE ON FOREIGN SERVER shared TO guest;
            GRANT ALL ON SCHEMA rifflesort_command TO guest""")
        by_url = (*sorting("Guest?", text="xx\nx\n"), "--dsn", f"{dsn} user=guest")
        assert "only a superuser" in run(*by_url, status=1)[1]
        assert "Leave out --model" in run(*by_url, "--server", "shared", status=1)[1]
        assert run(*by_url[:4], *by_url[-2:], "--server", "shared")[0] == "x\nxx\n"


def keeps_no_key():
    logs = (state / "server.log").read_bytes()
    stored = b"".join(path.read_bytes() for path in state.rglob("*") if path.is_file())
    assert b"api_key=secret" not in stored and b"Bearer secret" not in stored
    assert b"secret" not in logs and is_stopped()


run_checks([
    ("rank prints CSV by group, with formulas as text", ranks_into_a_pipe),
    ("rank prints a table on a terminal", ranks_on_a_terminal),
    ("rank suits the terminal, and gives no advice on SQL", ranks_in_any_locale),
    ("rank reads races, and plots", ranks_and_plots_races),
    ("sort pays once for each text", sorts_once),
    ("a larger --calls pays the difference", pays_the_difference),
    ("sort prints rows as they were", sorts_rows_by_lists),
    ("sort finds the header under a title", reads_rows_as_rank_does),
    ("sort says when the best is a guess", owns_up_to_a_guess),
    ("sort shows its progress", shows_progress),
    ("two commands share one budget", shares_a_budget),
    ("failures are explained", explains_failures),
    ("Ctrl-C keeps every answer", keeps_answers_when_stopped, signal.SIGINT),
    ("so does closing the terminal", keeps_answers_when_stopped, signal.SIGHUP),
    ("so does a kill, which leaves no server", keeps_answers_when_stopped, signal.SIGKILL),
    ("sort can use a server that a superuser set up", uses_a_database_of_ones_own),
    ("the key is not in the state folder", keeps_no_key),
])
