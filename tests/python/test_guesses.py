"""Files that invite a wrong guess. Each is read as its author meant it, or gets a question that names a flag."""

import io
import json
import random
import zipfile
from collections import Counter
from datetime import date, datetime
from zoneinfo import ZoneInfo

import pandas as pd
import polars as pl
import pyarrow as pa
import pyarrow.parquet as pq
import pytest

DRAW = random.Random(0)
TOWNS = ["Aa", "Bex", "Chur", "Dax", "Ems", "Fez", "Gap", "Hof", "Ica", "Jos", "Kem", "Lom", "Mur", "Nis", "Oss"]
PAIRS = DRAW.sample([(a, b) for a in range(15) for b in range(15) if a != b], 120)
NAMED = {(TOWNS[a], TOWNS[b]) for a, b in PAIRS}
NUMBERED = {(str(a + 1), str(b + 1)) for a, b in PAIRS}


def table(header, row, pairs=PAIRS):
    return "\n".join([header, *(row(a, b) for a, b in pairs)]).lstrip() + "\n"


def some(low, high):
    return DRAW.randint(low, high)


@pytest.fixture
def read(cli, tmp_path):
    """Gives the result's folder and the notes; or None and the message of a refusal."""

    def run(content, *flags, name="in.csv"):
        for file, data in content.items() if isinstance(content, dict) else [("", content)]:
            (tmp_path / name / file).parent.mkdir(parents=True, exist_ok=True)
            (tmp_path / name / file).write_bytes(data.encode() if isinstance(data, str) else data)
        done = cli("detect", tmp_path / name, "-k", 1, "-o", tmp_path / "out", *flags, check=False)
        assert done.returncode in (0, 1), done.stderr
        return None if done.returncode else tmp_path / "out", done.stderr

    return run


def weights(folder):
    edges = pd.read_csv(folder / "edges.csv", dtype={"source": str, "target": str})
    return {(edge.source, edge.target): edge.weight for edge in edges.itertuples()}


def starts(folder):
    """The start of each row's slice, by the row's source."""
    rows, slices = pd.read_csv(folder / "rows.csv"), pd.read_csv(folder / "slices.csv", dtype={"start": str})
    names = dict(zip(slices["slice"], slices["start"], strict=True))
    return [[names[number] for number in own["slice"]] for _, own in rows.groupby("source")]


MEASUREMENTS = {
    "scores": (
        table("club,rival,score1,score2", lambda a, b: f"{TOWNS[a]},{TOWNS[b]},{some(0, 9)},{some(0, 9)}"),
        NAMED,
    ),
    "tallies": (
        table("place,other,k1,k2,sum", lambda a, b: f"{TOWNS[a]},{TOWNS[b]},{some(1, 90)},{some(1, 90)},7"),
        NAMED,
    ),
    "ports": (
        table("client,server,s_no,d_no", lambda a, b: f"{TOWNS[a]},{TOWNS[b]},{some(80, 99)},{some(80, 99)}"),
        NAMED,
    ),
    "flags": (
        table("account,other_account,from_abroad,to_abroad", lambda a, b: f"{a + 1},{b + 1},{some(0, 1)},{some(0, 1)}"),
        NUMBERED,
    ),
    "steps": (table("bank,peer_bank,begin,end", lambda a, b: f"{a + 1},{b + 1},{some(1, 9)},{some(9, 15)}"), NUMBERED),
}


@pytest.mark.parametrize("case", MEASUREMENTS)
def test_measurements_are_no_ends(read, case):
    text, expected = MEASUREMENTS[case]
    folder, notes = read(text)
    assert folder and set(weights(folder)) == expected, notes


UNCLEAR = {
    "only counts": table("team,wins,losses,draws,rank", lambda a, b: f"t{a}x{b},{a + 2},{b + 2},{some(20, 99)},0.5"),
    "delays": table(
        "leg,next_leg,dep_delay,arr_delay", lambda a, b: f"{TOWNS[a]},{TOWNS[b]},{some(0, 30)},{some(0, 30)}"
    ),
    "two networks": table(
        "origin_town,dest_town,origin_trade,dest_trade",
        lambda a, b: f"{TOWNS[a]},{TOWNS[b]},trade{some(1, 14)},trade{some(1, 14)}",
    ),
    "two plain pairs": table(
        "sender,receiver,origin,destination", lambda a, b: f"p{some(1, 20)},p{some(1, 20)},{TOWNS[a]},{TOWNS[b]}"
    ),
    "three of a kind": table(
        "author,editor,reviewer,days", lambda a, b: f"{TOWNS[a]},{TOWNS[b]},{TOWNS[some(0, 14)]},3"
    ),
    "counts in step": table(
        "area,homes,people,note", lambda a, b: f"z{some(1, 50)},{9 * a + b},{9 * a + b + some(0, 5)},x"
    ),
}


@pytest.mark.parametrize("case", UNCLEAR)
def test_a_wide_table_without_one_clear_pair_gets_a_question(read, case):
    folder, message = read(UNCLEAR[case])
    assert folder is None and "--source" in message, message


@pytest.mark.parametrize("header", ["new,former", "gene1,gene2", "paper,reference", "head,tail", "tail,head"])
def test_a_direction_that_only_the_order_gives_is_called_a_guess(read, header):
    folder, notes = read(table(header, lambda a, b: f"{TOWNS[a]},{TOWNS[b]}"))
    assert set(weights(folder)) == NAMED and "--transpose" in notes, notes


COLUMNS = {
    "message_no": lambda a, b: 15 * a + b,
    "from_code": lambda a, b: 100 + 7 * a,
    "stamp": lambda a, b: 1_700_000_000 + some(0, 9999),
    "urgent": lambda a, b: some(0, 1),
    "ticket": lambda a, b: 90_000 + 15 * a + b,
    "id.resp_p": lambda a, b: (22, 53, 88, 443)[some(0, 3)],
}


@pytest.mark.parametrize("name", COLUMNS)
def test_only_what_looks_like_a_weight_is_offered_as_one(read, name):
    text = table(f"from,to,{name},pages", lambda a, b: f"{TOWNS[a]},{TOWNS[b]},{COLUMNS[name](a, b)},{some(1, 9)}")
    assert "--weight 4 " in read(text)[1]


RATINGS = DRAW.sample([(user, item) for user in range(1, 21) for item in range(1, 41)], 300)
MODES = {
    "ids": table("customer_id,product_id", "{},{}".format, RATINGS),
    "nouns": table("user,item,rating", "{},{},4".format, RATINGS),
    "no header": table("", "{}\t{}\t4\t881250949".format, RATINGS),
    "one range": table("student,course", "{},{}".format, [(user, item % 20 + 1) for user, item in RATINGS]),
    "no loops": table("authorId,paperId", "{},{}".format, [(1, 2), (1, 3), (2, 5), (3, 6), (3, 7), (2, 8), (1, 9)]),
}


@pytest.mark.parametrize("case", MODES)
def test_ids_of_two_kinds_of_thing_are_never_merged_in_silence(read, case):
    folder, message = read(MODES[case])
    assert folder is None and "--two-mode" in message and "--one-mode" in message, message
    assert read(MODES[case], "--one-mode")[0]
    pairs = weights(read(MODES[case], "--two-mode")[0])
    assert not {pair[0] for pair in pairs} & {pair[1] for pair in pairs}
    assert len(pairs) == len({line for line in MODES[case].splitlines() if line[0].isdigit()})


@pytest.mark.parametrize("header", ["user_id,friend_id", "paper,reference", "source,target", ""])
def test_ids_of_one_kind_get_no_question(read, header):
    assert set(weights(read(table(header, lambda a, b: f"{a + 1},{b + 1}"))[0])) == NUMBERED


def test_predictions_stay_between_the_modes(read, cli, tmp_path):
    folder, _ = read(MODES["ids"], "--two-mode")
    top = pd.read_csv(io.StringIO(cli("predict", folder, "--top", 5000).stdout))
    assert len(top) == 500 and top.source.str.startswith("source:").all() and top.target.str.startswith("target:").all()
    (tmp_path / "pairs.csv").write_text("from,to\n7,7\n")
    assert pd.read_csv(io.StringIO(cli("predict", folder, "--pairs", tmp_path / "pairs.csv").stdout)).score[0] > 0


def timed(times, *more):
    rows = (
        ",".join(f'"{cell}"' for cell in (at, "hub", *cells)) for at, cells in enumerate(zip(times, *more, strict=True))
    )
    return "\n".join(["from,to,when" + ",till" * len(more), *rows])


# The cells, any flags, and each one's slice.
TIMES = {
    "apache": (
        ["[03/Feb/2024:10:20:00 +0100]", "[13/Jan/2024:09:00:00 +0100]"],
        [],
        ["2024-02-03 10:20:00", "2024-01-13 09:00:00"],
    ),
    "ctime": (
        ["Sat Feb  3 10:20:00 2024", "Sat Jan 13 09:00:00 2024"],
        [],
        ["2024-02-03 10:20:00", "2024-01-13 09:00:00"],
    ),
    "log4j": (
        ["2024-02-03 10:20:00,500", "2024-01-13 09:00:00,007"],
        [],
        ["2024-02-03 10:20:00", "2024-01-13 09:00:00"],
    ),
    "syslog": (["Feb  3 10:20:00", "Jan 13 09:00:00"], [], ["02-03 10:20:00", "01-13 09:00:00"]),
    "ordinals": (
        ["February 3rd, 2024 at 1:05 pm", "January 13th, 2024"],
        [],
        ["2024-02-03 13:05:00", "2024-01-13 00:00:00"],
    ),
    "quarters": (["Q1 2024", "Q4 2023"], [], ["2024-01-01", "2023-10-01"]),
    "weeks": (["2021-W01", "2020-W53"], [], ["2021-01-04", "2020-12-28"]),
    "months": (["01.2024", "10.2023"], [], ["2024-01-01", "2023-10-01"]),
    "terms": (["Fall 2023", "Spring 2024", "Spring 2023"], [], ["Fall 2023", "Spring 2024", "Spring 2023"]),
    "rounds": (["Round 10", "Round 9"], [], ["Round 10", "Round 9"]),
    "listed": (["after", "before"], ["--time-format", "before,after"], ["after", "before"]),
    "given": (["Jan-24", "Dec-23"], ["--time-format", "%b-%y"], ["2024-01-01", "2023-12-01"]),
    "own zone": (
        ["2024-07-01T00:30-04:00", "2024-01-31T23:30-05:00"],
        ["--slices", "month"],
        ["2024-07-01", "2024-01-01"],
    ),
    "own names": (
        ["2024-07-01 00:30 CEST", "2024-02-01 00:30 CET"],
        ["--slices", "month"],
        ["2024-07-01", "2024-02-01"],
    ),
    "many zones": (
        ["2024-02-01 00:30+09:00", "2024-01-31 23:30-08:00"],
        ["--slices", "month"],
        ["2024-01-01", "2024-02-01"],
    ),
    "unix": (
        ["1706742000", "1706745600"],
        ["--timezone", "Asia/Tokyo"],
        ["2024-02-01 08:00:00", "2024-02-01 09:00:00"],
    ),
    "moved": (
        ["2024-02-01 00:30Z", "2024-07-01 00:30Z"],
        ["--timezone", "America/Chicago"],
        ["2024-01-31 18:30:00", "2024-06-30 19:30:00"],
    ),
}


@pytest.mark.parametrize("case", TIMES)
def test_times_get_their_slices_in_order(read, case):
    cells, flags, expected = TIMES[case]
    folder, notes = read(timed(cells), "--time", "when", *flags)
    assert folder and starts(folder) == [[start] for start in expected], notes
    is_in_order = case in ("many zones", "unix", "moved")
    assert list(pd.read_csv(folder / "rows.csv")["slice"])[0 if is_in_order else -1] == 1


@pytest.mark.parametrize(
    "cells",
    [
        ["15/01/24", "20/02/24"],
        ["Jan-24", "Dec-23"],
        ["before", "after"],
        ["Q4 23", "Q1 24"],
        ["2024-01-02", "13/01/2024"],
        ["2024-01-02 10:00 IST", "2024-01-02 10:00 UTC"],
        ["2024-01-02 10:00", "2024-01-02 10:00+05:00"],
        ["Mon, 2 Jan 2024", "Wed, 3 Jan 2024"],
        ["2024-01-02 and later", "2024-01-03 and later"],
    ],
)
def test_doubtful_times_get_a_question(read, cells):
    folder, message = read(timed(cells), "--time", "when")
    assert folder is None and " --" in message, message


@pytest.mark.parametrize(
    "cell", ["2024-W07", "20240103T102000Z", "Wed Jan 03 10:20:00 +0000 2024", "03/2024", "202401031020"]
)
def test_a_column_of_times_is_mentioned_whatever_its_name(read, cell):
    assert "--time 3" in read(f"from,to,x\na,b,{cell}\nb,c,{cell.replace('2024', '2018')}\n")[1]


GEXF = '<gexf><graph defaultedgetype="directed" mode="dynamic"><edges>{}</edges></graph></gexf>'
# In each, node 0 has its edge from 2001 to 2003, and node 1 from 2003 on.
LASTING = {
    "until.csv": (timed(["2001", "2003", "2004"], ["2003", "", "2004"]), "--time when --until till"),
    "far.csv": (
        timed(["2001-01-01", "2003-01-01", "2004-01-01"], ["2003-12-31", "9999-12-31", "2004-06-30"]),
        "--time when --until till --slices year",
    ),
    "gephi.csv": (timed(["<[2001.0, 2004.0)>", "<[2003.0, Infinity]>", "<[2004.0, 2004.0]>"]), "--time when"),
    "stamps.csv": (timed(["<[2001.0, 2002.0, 2003.0]>", "<[2003.0, 2004.0]>", "<[2004.0]>"]), "--time when"),
    "pajek.net": (
        '*Vertices 4\n1 "0"\n2 "1"\n3 "2"\n4 "hub"\n*Arcs\n1 4 1 [2001, 2002-2003]\n2 4 [2003-*]\n3 4 1 [2004]\n',
        "--time time",
    ),
    "open.gexf": (
        GEXF.format(
            '<edge source="0" target="hub" start="2001" endopen="2004"/>'
            '<edge source="1" target="hub" start="2003"/><edge source="2" target="hub" timestamp="2004"/>'
        ),
        "--time time",
    ),
}


@pytest.mark.parametrize("file", LASTING)
def test_an_edge_that_lasts_counts_in_each_slice_that_it_touches(read, file):
    text, flags = LASTING[file]
    folder, notes = read(text, *flags.split(), name=file)
    assert folder, notes
    years = [[start[:4] for start in own] for own in starts(folder)]
    assert years == [["2001", "2002", "2003"], ["2003", "2004"], ["2004"]]
    assert "--time" in read(text, name=file)[1]


def parquet(table, write=pq.write_table):
    buffer = io.BytesIO()
    write(table, buffer)
    return buffer.getvalue()


def with_times(times):
    return pa.table({"from": [0, 1], "to": ["hub"] * 2, "when": times})


TOKYO = [datetime(2024, month, 1, 0, 30, tzinfo=ZoneInfo("Asia/Tokyo")) for month in (1, 2)]
PERIODS = pd.DataFrame({"from": [0, 1], "to": ["hub"] * 2, "when": pd.period_range("2024Q1", periods=2, freq="Q")})
TYPED = {
    "arrow": (parquet(with_times(pa.array(TOKYO, pa.timestamp("ms", "Asia/Tokyo")))), "2024-02-01"),
    "polars": (parquet(pl.from_arrow(with_times(TOKYO)), pl.DataFrame.write_parquet), "2024-02-01"),
    "offset": (parquet(with_times(pa.array(TOKYO, pa.timestamp("ns", "+09:00")))), "2024-02-01"),
    "dates": (parquet(with_times([date(1890, 1, 5), date(1890, 2, 5)])), "1890-02-01"),
    "quarters": (parquet(PERIODS, pd.DataFrame.to_parquet), "2024-04-01"),
}


@pytest.mark.parametrize("case", TYPED)
def test_parquet_times_are_sliced_in_their_own_zone(read, case):
    content, second = TYPED[case]
    folder, notes = read(content, "--time", "when", "--slices", "month")
    assert folder and starts(folder)[1] == [second], notes


def zipped(files, method=zipfile.ZIP_STORED):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", method) as archive:
        for name, text in files.items():
            archive.writestr(name, text)
    return buffer.getvalue()


def links(nodes, edges, **top):
    return json.dumps({**top, "nodes": nodes, "links": [{"source": a, "target": b} for a, b in edges]})


PATH = {("a", "b"): 1, ("b", "c"): 1}
BOTH_WAYS = {**PATH, ("b", "a"): 1, ("c", "b"): 1}
ZEEK = (
    "#separator \\x09\n#unset_field\t-\n#fields\tts\tid.orig_h\tid.orig_p\tid.resp_h\tid.resp_p\n"
    "#types\ttime\taddr\tport\taddr\tport\n"
)
# The content, and its edges or else the words of its refusal.
FORMATS = {
    "hive": ({"from=a/part-0.csv": "to\nb\n", "from=b/part-0.csv": "to\nc\n"}, PATH),
    "duckdb": ({"from=a/data_0.csv": "to,w\nb,1\n", "from=b/data_0.csv": "to,w\nc,1\n"}, PATH),
    "escaped": (
        {
            "from=a%3Db/x.parquet": parquet(pa.table({"to": ["c"]})),
            "from=c/x.parquet": parquet(pa.table({"to": ["d"]})),
        },
        {("a=b", "c"): 1, ("c", "d"): 1},
    ),
    "renamed": ({"part-0.csv": "from,to\na,b\n", "part-1.csv": "source,target\nb,c\n"}, "other columns"),
    "delta": ({"_delta_log/0.json": "{}", "part-0.csv": "a,b\n", "part-1.csv": "b,c\n"}, "Delta"),
    "places.json": (links([{"id": name} for name in "abc"], [(0, 1), (1, 2)]), PATH),
    "unknown.json": (links([{"id": number} for number in (1, 2, 3)], [(0, 1), (1, 2)]), "not declared"),
    "mixed.json": (links([{"key": name} for name in "abc"], ["ab", "bc"], options={"type": "undirected"}), BOTH_WAYS),
    "infinite.json": (
        '{"nodes": [{"id": "a", "x": -Infinity}, {"id": "b"}], '
        '"links": [{"source": "a", "target": "b", "label": "NaN"}]}',
        {("a", "b"): 1},
    ),
    "tree.json": ('{"name": "a", "children": [{"name": "b", "children": [{"name": "c"}]}]}', PATH),
    "strict.dot": ("strict digraph { a -> b; a -> b; b -> c [weight=4]; b -> c [weight=1] }", PATH),
    "default.dot": ("strict digraph { a -> b; edge [weight=9]; a -> b; edge [weight=1]; b -> c }", PATH),
    "loose.dot": ("digraph { a -> b; a -> b }", {("a", "b"): 2}),
    "twice.dot": ("digraph { a -> b [weight=3, weight=1]; b -> c }", PATH),
    "joined.dot": ('digraph { "a\\\r\n" -> b -> c }', PATH),
    "again.sif": ("a pp b b\nb pp c\nb pp c\n", PATH),
    "kinds.sif": ("a pp b\na pd b\n", {("a", "b"): 2}),
    "case.dl": ("dl n=3 format=nodelist1\nlabels embedded\ndata:\na b\nB c\n", PATH),
    "listed.dl": ("dl n=3 format=edgelist1\nlabels:\na,b,c\nlabels embedded\ndata:\nA B\nB C\n", PATH),
    "few.dl": ("dl n=3\nlabels:\na,b\ndata:\n0 1 0\n0 0 1\n0 0 0\n", "labels"),
    "short.col": ("p edge 3 5\ne 1 2\ne 2 3\n", "cut short"),
    "twice.col": ("p edge 3 4\nv 1 7\ne 1 2\ne 2 3\n", {("1", "2"): 1, ("2", "1"): 1, ("2", "3"): 1, ("3", "2"): 1}),
    "plain.gdf": ("nodedef>name VARCHAR\na\nb\nc\nedgedef>node1 VARCHAR,node2 VARCHAR\na,b\nb,c\n", BOTH_WAYS),
    "default.gdf": (
        "nodedef>name\na\nb\n'c'\nedgedef>node1,node2,label VARCHAR,directed BOOLEAN default true\n"
        "a,b,'x, y'\nb,'c',z\n",
        PATH,
    ),
    "conn.log": (ZEEK + "1.5\ta\t1\tb\t2\n2.5\tb\t2\tc\t1\n3.5\t-\t2\tc\t1\n#close\t2024\n", PATH),
    "bzip2.zip": (zipped({"e.csv": "from,to\na,b\nb,c\n"}, zipfile.ZIP_BZIP2), PATH),
    "lzma.zip": (zipped({"e.csv": "from,to\na,b\nb,c\n"}, zipfile.ZIP_LZMA), "unpack it first"),
    "stata.dta": (parquet(pd.DataFrame({"a": [1], "b": [2]}), pd.DataFrame.to_stata), "Stata"),
    "stream.arrows": (pl.DataFrame({"a": [1], "b": [2]}).write_ipc_stream(None).getvalue(), "Arrow"),
    "text.rds": ("A\n3\n262657\n197888\n5\nUTF-8\n", "write.csv"),
}


@pytest.mark.parametrize("file", FORMATS)
def test_a_format_is_read_by_its_own_rules(read, file):
    content, expected = FORMATS[file]
    folder, message = read(content, name=file)
    if isinstance(expected, str):
        assert folder is None and expected in message, message
    else:
        assert folder and Counter(weights(folder)) == expected, message
