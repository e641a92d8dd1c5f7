"""Each layout of a real export, at several sizes, gives exactly its edges or a question."""

import bz2
import io
import json
import lzma
import random
import tarfile
import zipfile
from collections import defaultdict

import networkx as nx
import numpy as np
import pandas as pd
import pytest
import scipy.io

LAYOUTS = {}


def layout(file, *, may_refuse=False, weighted=True):
    """Registers a function from rows to the file's content, and to the rows as they should be read."""

    def register(write):
        LAYOUTS[file] = (write, may_refuse, weighted)
        return write

    return register


def network(nodes, degree, is_sorted):
    generator = random.Random(nodes)
    pairs = {(node, (node + 1) % nodes) for node in range(1, nodes)} | {(1, 0)}
    popularity = [1 / (rank + 5) for rank in range(nodes)]
    while len(pairs) < degree * nodes:
        source, target = generator.randrange(1, nodes), generator.choices(range(nodes), popularity)[0]
        pairs |= {(source, target)} if source != target else set()
    rows = [(source, target, generator.randint(1, 40)) for source, target in sorted(pairs)]
    return rows if is_sorted else generator.sample(rows, len(rows))


def word(node):
    return "".join(["ka", "lo", "mi", "ru", "se", "ti", "vo", "za"][int(digit)] for digit in f"{node:03o}")


def named(rows, name=word):
    return [(name(source), name(target), weight) for source, target, weight in rows]


def lines(top, line, rows):
    return top + "".join(line(at, *row) + "\n" for at, row in enumerate(rows))


def lists(rows):
    targets = defaultdict(list)
    for source, target, _ in rows:
        targets[source].append(str(target))
    return targets.items()


def frame(rows):
    return pd.DataFrame(rows, columns=["source", "target", "weight"])


def square(rows):
    nodes = sorted({node for row in rows for node in row[:2]})
    return frame(rows).pivot(index="source", columns="target", values="weight").reindex(index=nodes, columns=nodes)


def digraph(rows):
    return nx.DiGraph((source, target, {"weight": weight}) for source, target, weight in rows)


def table(file, top, line, name=word, **expectations):
    layout(file, **expectations)(lambda rows: (lines(top, line, named(rows, name)), named(rows, name)))


def listing(file, line, name=word, top="", **expectations):
    def write(rows):
        return top + "".join(line(*entry) + "\n" for entry in lists(named(rows, name))), named(rows, name)

    layout(file, weighted=False, **expectations)(write)


def number(node):
    return node + 1


def gene(node):
    return 5000 + 31 * node


def address(node):
    return f"{word(node)}@example.org"


def clock(at):
    return f"2024-05-{1 + at % 28:02} {at % 24:02}:{at % 59:02}:00"


UNWEIGHTED = {"weighted": False}
DOUBTFUL = {"weighted": False, "may_refuse": True}
table(
    "citibike.csv",
    "tripduration,starttime,stoptime,start station id,end station id,bikeid,usertype\n",
    lambda at, s, t, w: f"{60 + w * 7},{clock(at)},{clock(at + 1)},{s},{t},{14000 + at % 90},Subscriber",
    gene,
    **UNWEIGHTED,
)
table(
    "rides.csv",
    "ride_id,rideable_type,started_at,ended_at,start_station_name,end_station_name,start_lat,end_lat\n",
    lambda at, s, t, w: f"A{at:X},classic,{clock(at)},{clock(at + 1)},{s},{t},40.{w}1,40.{w}2",
    **UNWEIGHTED,
)
table(
    "taxi.csv",
    "VendorID,tpep_pickup_datetime,tpep_dropoff_datetime,passenger_count,PULocationID,DOLocationID\n",
    lambda at, s, t, w: f"{1 + at % 2},{clock(at)},{clock(at + 1)},{w},{s},{t}",
    number,
)
table(
    "baci.csv", "t,i,j,k,v,q\n", lambda at, s, t, w: f"2022,{s},{t},{10121 + 11 * at},{w}.5,{w}.25", number, **DOUBTFUL
)
table(
    "biogrid.txt",
    "#BioGRID Interaction ID\tEntrez Gene Interactor A\tEntrez Gene Interactor B\tScore\n",
    lambda at, s, t, w: f"{100 + 7 * at}\t{s}\t{t}\t-",
    gene,
    **DOUBTFUL,
)
table(
    "string.tsv",
    "#node1\tnode2\tcoexpression\tcombined_score\n",
    lambda at, s, t, w: f"{s}\t{t}\t0.1\t0.{w}",
    lambda node: f"G{node}",
    **UNWEIGHTED,
)
table(
    "comtrade.csv",
    "Year,Trade Flow,Reporter,Partner,Netweight (kg),Gross weight (kg),Trade Value (US$)\n",
    lambda at, s, t, w: f"2020,Export,{s},{t},{3 * w},{'' if at % 5 else 12},{w}",
)
table("neo4j.csv", ":START_ID,:END_ID,:TYPE\n", lambda at, s, t, w: f"{s},{t},KNOWS", **UNWEIGHTED)
table(
    "apoc.csv",
    '"_id","_labels","name","_start","_end","_type"\n' + "".join(f'"{n}",":P","{word(n)}",,,\n' for n in range(300)),
    lambda at, s, t, w: f',,,"{s}","{t}","KNOWS"',
    int,
    **DOUBTFUL,
)
table("spark.csv", "_c0,_c1,_c2\n", lambda at, s, t, w: f"{s},{t},{w}")
table("food.csv", "predator,prey\n", lambda at, s, t, w: f"{s},{t}", **UNWEIGHTED)
table("unknown-words.csv", "mentor,protege\n", lambda at, s, t, w: f"{s},{t}", **UNWEIGHTED)
table("german.csv", "Nr;Absender;Empfänger;Anzahl\n", lambda at, s, t, w: f"{at + 1};{s};{t};{w}")
table(
    "triples.csv",
    "subject,predicate,object\n",
    lambda at, s, t, w: f"{s},{['knows', 'likes'][w % 2]},{t}",
    **UNWEIGHTED,
)
table("bare-triples.tsv", "", lambda at, s, t, w: f"{s}\t{['knows', 'likes', 'cites'][w % 3]}\t{t}", **UNWEIGHTED)
table("numeric-sif.txt", "", lambda at, s, t, w: f"{s}\tpp\t{t}", gene, **UNWEIGHTED)
table("signs.txt", "", lambda at, s, t, w: f"{s}\t{[1, -1][w % 2]}\t{t}", **DOUBTFUL)
table("layers.edges", "", lambda at, s, t, w: f"{1 + at % 3} {s} {t} {w}", number, may_refuse=True)
table("contacts.dat", "", lambda at, s, t, w: f"{28820 + 20 * (at // 3)} {s} {t}", gene, **DOUBTFUL)
table("row-ids.csv", "", lambda at, s, t, w: f"{at},{s},{t}", int, **DOUBTFUL)
table("games.csv", "home,away,score1,score2\n", lambda at, s, t, w: f"{s},{t},{w % 4},{at % 3}", **DOUBTFUL)
table(
    "transfers.csv",
    "hash,nonce,from_address,to_address,value\n0xabc,7,0xf0,,9\n",
    lambda at, s, t, w: f"0xa{at:x},{at % 50},{s},{t},{w}",
    lambda node: f"0xf{node:x}",
)
table("missing-in-r.csv", '"from","to"\n"kakaka",NA\n', lambda at, s, t, w: f'"{s}","{t}"', **UNWEIGHTED)
table("float-ids.csv", "source,target,weight\n1,,3\n", lambda at, s, t, w: f"{s},{t}.0,{w}", int)
table(
    "joined.csv",
    "\ufeffsource,target\n",
    lambda at, s, t, w: "\ufeffsource,target\n" * (at == 20) + f"{s},{t}",
    **UNWEIGHTED,
)
table("plays.csv", "user,item,plays\n", lambda at, s, t, w: f"{s},{t},{w}", int, **UNWEIGHTED)
table("spans.csv", "gene1,gene2,start,end\n", lambda at, s, t, w: f"{s},{t},{at % 90},{100 + w}", **UNWEIGHTED)
table(
    "valid.csv",
    "who,whom,valid_from,valid_to\n",
    lambda at, s, t, w: f"{s},{t},{1980 + w},{2000 + at % 9}",
    **UNWEIGHTED,
)
table("provenance.csv", "tf,target,source\n", lambda at, s, t, w: f"{s},{t},{['MINT', 'BIND'][w % 2]}", **UNWEIGHTED)
table("gravity.csv", "year,iso3_d,iso3_o,flow\n", lambda at, s, t, w: f"2020,{t},{s},{w}")
table("movielens.dat", "", lambda at, s, t, w: f"{s}::{t}::{w}::{978300760 + at}", number)
table("plain.txt", "", lambda at, s, t, w: f"{s} {t} {w}", int)
table("plain-times.txt", "", lambda at, s, t, w: f"{s} {t} {w} {1082040961 + 97 * at}", int)
table("arrows.txt", "", lambda at, s, t, w: f"{s} -> {t}", **UNWEIGHTED)
table("tuples.txt", "", lambda at, s, t, w: f"({s}, {t})", int, **UNWEIGHTED)
table("counts.edgelist", "", lambda at, s, t, w: f"{s} {t} {{'count': {w}}}")
table("edges.jsonl", "", lambda at, s, t, w: json.dumps({"id": at, "source": s, "target": t, "weight": w}))
table("bare.net", "*Arcs\n", lambda at, s, t, w: f"{s} {t} {w}", number)
table("edges.dl", "dl\nN=300\nformat=edgelist1\ndata:\n", lambda at, s, t, w: f"{s} {t} {w}", number)
listing("colons.txt", lambda source, targets: f"{source}: {' '.join(targets)}", number)
listing("gephi.csv", lambda source, targets: ";".join([source, *targets]), may_refuse=True)
listing("lists.txt", lambda source, targets: " ".join([str(source), *targets]), number, may_refuse=True)
listing("many.sif", lambda source, targets: " ".join([source, "pp", *targets]))
listing("mail.csv", lambda source, targets: f'{source},"{", ".join(targets)}",2024-03-01', address, "From,To,Date\n")
listing("outlook.csv", lambda source, targets: f"Hello,{source},{';'.join(targets)}", word, "Subject,From,To\n")
listing("mentions.csv", lambda source, targets: f'{source},"{targets}"', word, "user,mentions\n")


def of_named_rows(file, write, name=word, **expectations):
    layout(file, **expectations)(lambda rows: (write(named(rows, name)), named(rows, name)))


def as_csv(rows):
    return frame(rows).to_csv(index=False).encode()


def written(write):
    buffer = io.BytesIO()
    write(buffer)
    return buffer.getvalue()


def zipped(rows, buffer):
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("README.txt", "A network.")
        archive.writestr("data/links.csv", as_csv(rows))


def tarred(rows, buffer):
    with tarfile.open(fileobj=buffer, mode="w:gz") as archive:
        entry = tarfile.TarInfo("data/out.links")
        entry.size = len(as_csv(rows))
        archive.addfile(entry, io.BytesIO(as_csv(rows)))


def cross(rows, **margins):
    return frame(rows).pivot_table(index="source", columns="target", values="weight", aggfunc="sum", **margins)


def as_dot(rows):
    return "digraph {\n" + lines("", lambda at, s, t, w: f'"{s}" -> "{t}" [weight={w}];', rows) + "}"


def with_r_names(rows):
    return square(rows).fillna(0).rename(columns=lambda name: name.replace(" ", ".")).rename_axis(None).to_csv()


def with_v_columns(rows):
    return square(rows).fillna(0).rename(columns=lambda node: f"V{node}").rename_axis(None).to_csv()


of_named_rows("edges.csv.bz2", lambda rows: bz2.compress(as_csv(rows)))
of_named_rows("edges.csv.xz", lambda rows: lzma.compress(as_csv(rows)))
of_named_rows("edges.zip", lambda rows: written(lambda buffer: zipped(rows, buffer)))
of_named_rows("edges.tar.gz", lambda rows: written(lambda buffer: tarred(rows, buffer)))
of_named_rows("graph.dot", as_dot)
of_named_rows("node-link.json", lambda rows: json.dumps(nx.node_link_data(digraph(rows), edges="links")))
of_named_rows("cytoscape.json", lambda rows: json.dumps(nx.cytoscape_data(digraph(rows))))
of_named_rows("records.json", lambda rows: frame(rows).to_json(orient="records"))
of_named_rows("index.json", lambda rows: frame(rows).to_json(orient="index"))
of_named_rows("networkx.net", lambda rows: "\n".join(nx.generate_pajek(digraph(rows))))
of_named_rows("networkx.adjlist", lambda rows: "\n".join(nx.generate_adjlist(digraph(rows))), weighted=False)
of_named_rows("indexed.csv", lambda rows: frame(rows).set_axis(["a", "b", "n"], axis=1).to_csv(), int)
of_named_rows("grouped.parquet", lambda rows: frame(rows).set_index(["source", "target"]).to_parquet())
of_named_rows("square.parquet", lambda rows: square(rows).fillna(0).to_parquet())
of_named_rows("square-na.csv", lambda rows: square(rows).to_csv(na_rep="NA"))
of_named_rows("square-dashes.csv", lambda rows: square(rows).rename_axis(None).to_csv(na_rep="-"))
of_named_rows("square-r.csv", with_r_names, lambda node: f"{word(node)} Li")
of_named_rows("square-v.csv", with_v_columns, number)
of_named_rows("crosstab.csv", lambda rows: cross(rows, fill_value=0).to_csv())
of_named_rows("crosstab-of-ids.csv", lambda rows: cross(rows, fill_value=0).to_csv(), gene)
of_named_rows("margins.csv", lambda rows: cross(rows, margins=True).to_csv())
of_named_rows("pivot.csv", lambda rows: cross(rows, margins=True, margins_name="Grand Total").to_csv())
of_named_rows("savetxt.txt", lambda rows: written(lambda buffer: np.savetxt(buffer, square(rows).fillna(0))), int)


@layout("two-mode.csv")
def two_mode(rows):
    rows = [(f"p{source}", f"b{target}", weight) for source, target, weight in rows if target < 20]
    return cross(rows, fill_value=0).to_csv(), rows


def tree(rows):
    children = range(1, max(row[0] for row in rows))
    return [(child, random.Random(child).randrange(child), 1 + child % 7) for child in children]


layout("tree.txt")(lambda rows: (lines("", lambda at, s, t, w: f"{s} {t} {w}", tree(rows)), tree(rows)))
layout("tree.csv", weighted=False)(
    lambda rows: (lines("id,parent_id,depth\n", lambda at, s, t, w: f"{s},{t},{w}", tree(rows)), tree(rows))
)


@layout("visits.csv", weighted=False)
def visits(rows):
    rows = [(word(source), f"bee{target}", weight) for source, target, weight in rows]
    return lines("plant,pollinator,visits,flowers\n", lambda at, s, t, w: f"{s},{t},{w},{1 + at % 40}", rows), rows


@layout("rectangular.mtx")
def rectangular(rows):
    rows = [row for row in rows if row[1] < 20]
    sources, targets, weights = zip(*rows, strict=True)
    matrix = scipy.sparse.coo_array((weights, (sources, targets)))
    expected = [(f"row:{source + 1}", f"column:{target + 1}", weight) for source, target, weight in rows]
    return written(lambda buffer: scipy.io.mmwrite(buffer, matrix)), expected


@pytest.mark.parametrize("file", LAYOUTS)
def test_a_layout_gives_its_edges_or_a_question(cli, tmp_path, file):
    write, may_refuse, weighted = LAYOUTS[file]
    for size in [(30, 2, True), (300, 2, False), (300, 8, True)]:
        content, rows = write(network(*size))
        (tmp_path / file).write_bytes(content.encode() if isinstance(content, str) else content)
        run = cli("detect", tmp_path / file, "-k", 1, "-o", tmp_path / "result", check=False)
        if may_refuse and run.returncode:
            assert "--source" in run.stderr or "--format" in run.stderr, size
            continue
        assert run.returncode == 0, (size, run.stderr)
        found = pd.read_csv(tmp_path / "result/edges.csv", dtype={"source": str, "target": str})
        expected = {(str(source), str(target), weight if weighted else 1) for source, target, weight in rows}
        assert set(zip(found.source, found.target, found.weight, strict=True)) == expected, (size, run.stdout)
