//! The words that tables use, in the names of their columns and in their cells.

/// Words for a source, and for the target that goes with it.
pub(crate) type Pair = (&'static [&'static str], &'static [&'static str]);

/// These mark a row as the header wherever they stand.
pub(crate) const PLAIN_PAIRS: [Pair; 15] = [
    (&["source", "src"], &["target", "dst", "dest", "destination", "tgt", "trg", "sink"]),
    (&["from"], &["to"]),
    (&["sender"], &["receiver", "recipient", "recipients", "receivers"]),
    (&["origin", "orig"], &["destination", "dest"]),
    (&["citing"], &["cited"]),
    (&["exporter"], &["importer"]),
    (&["pre", "presynaptic"], &["post", "postsynaptic"]),
    (&["follower"], &["followee", "followed"]),
    (&["voter"], &["candidate"]),
    (&["caller"], &["callee"]),
    (&["payer"], &["payee"]),
    (&["parent"], &["child"]),
    (&["ego"], &["alter"]),
    (&["reporter"], &["partner"]),
    (&["regulator", "tf"], &["target"]),
];

/// These could also be the names of two nodes.
#[rustfmt::skip]
pub(crate) const OTHER_PAIRS: [Pair; 31] = [
    (&["start", "begin", "starting"], &["end", "stop", "finish", "ending"]),
    (&["departure", "dep", "depart"], &["arrival", "arr", "arrive"]),
    (&["pickup", "pu", "rental", "checkout"], &["dropoff", "do", "return"]),
    (&["o"], &["d"]),
    (&["orig"], &["resp"]),
    (&["subject", "subj"], &["object", "obj"]),
    (&["predator", "consumer"], &["prey", "resource"]),
    (&["home"], &["away", "work"]),
    (&["winner"], &["loser"]),
    (&["seller", "supplier", "vendor"], &["buyer", "customer"]),
    (&["lender", "creditor"], &["borrower", "debtor"]),
    (&["donor"], &["recipient", "acceptor"]),
    (&["bait", "ligand", "kinase"], &["prey", "receptor", "substrate"]),
    (&["upstream"], &["downstream"]),
    (&["calling"], &["called"]),
    (&["prev", "previous"], &["next", "curr", "current"]),
    (&["von", "quelle", "absender", "start", "herkunft"], &["nach", "an", "ziel", "empfänger", "empfaenger"]),
    (&["origine", "source", "expéditeur", "expediteur", "départ", "de"], &["destination", "cible", "destinataire", "arrivée", "vers", "à"]),
    (&["origen", "fuente", "remitente", "desde", "origem", "fonte", "remetente", "de"], &["destino", "destinatario", "destinatário", "hasta", "para", "alvo"]),
    (&["origine", "mittente", "sorgente", "partenza"], &["destinazione", "destinatario", "arrivo"]),
    (&["van", "bron", "herkomst", "afzender"], &["naar", "aan", "doel", "bestemming", "ontvanger"]),
    (&["från", "fra", "källa"], &["till", "til", "mål"]),
    (&["źródło", "nadawca", "od"], &["cel", "odbiorca", "do"]),
    (&["kaynak", "gönderen"], &["hedef", "alıcı"]),
    (&["источник", "отправитель", "откуда", "от"], &["цель", "получатель", "куда", "кому"]),
    (&["源", "起点", "起始", "出发", "来源", "发件人", "发送"], &["目标", "终点", "目的", "到达", "收件人", "接收"]),
    (&["送信元", "送信者", "出発", "始点", "発"], &["送信先", "宛先", "受信者", "到着", "終点", "着"]),
    (&["출발", "발신"], &["도착", "수신"]),
    (&["출발지"], &["목적지"]),
    (&["出发地", "出発地"], &["目的地"]),
    (&["المصدر", "من"], &["الهدف", "الوجهة", "إلى"]),
];

/// Pairs of these may as well bound a span of time or of anything else.
pub(crate) const BOUNDS: [&str; 6] = ["from", "start", "begin", "von", "de", "van"];

/// What tells the two names of a pair without a direction apart, with what a third would have.
pub(crate) const TWINS: [[&str; 3]; 9] = [
    ["1", "2", "3"],
    ["0", "1", "2"],
    ["a", "b", "c"],
    ["i", "j", ""],
    ["u", "v", ""],
    ["x", "y", "z"],
    ["left", "right", ""],
    ["first", "second", "third"],
    ["head", "tail", ""],
];

/// Words that add nothing to a column's meaning.
pub(crate) const FILLERS: [&str; 7] = ["id", "ids", "node", "vertex", "name", "edge", "total"];

/// Best first. In a longer name only the first few are trusted.
#[rustfmt::skip]
pub(crate) const WEIGHTS: [&str; 38] = [
    "weight", "weights", "count", "counts", "value", "w", "n", "freq", "frequency", "amount", "strength", "volume", "flow",
    "synapses", "cnt", "rating", "gewicht", "anzahl", "wert", "poids", "valeur", "montant", "peso", "valor", "valore",
    "cantidad", "quantidade", "aantal", "vikt", "waga", "ağırlık", "вес", "количество", "权重", "数量", "重み", "件数", "가중치",
];
pub(crate) const TRUSTED_WEIGHTS: usize = 5;

#[rustfmt::skip]
pub(crate) const TIMES: [&str; 22] = [
    "when", "year", "date", "time", "timestamp", "datetime", "month", "period", "day", "week", "hour", "quarter", "season", "wave", "ts", "at", "onset", "terminus", "jahr", "datum", "fecha", "année",
];

/// What a column of numbers measures.
#[rustfmt::skip]
pub(crate) const MEASURES: [&str; 36] = [
    "duration", "tripduration", "distance", "dist", "length", "score", "price", "cost", "fare", "fee", "quantity", "qty", "size", "bytes",
    "packets", "pkts", "age", "lat", "latitude", "lon", "lng", "long", "longitude", "port", "degree", "rank", "probability", "prob",
    "pvalue", "seconds", "minutes", "km", "goals", "points", "balance", "population",
];

/// What sorts edges or nodes into a few kinds.
pub(crate) const KINDS: [&str; 12] = [
    "type",
    "kind",
    "relation",
    "relationship",
    "predicate",
    "interaction",
    "class",
    "layer",
    "sign",
    "gender",
    "status",
    "color",
];

/// As data frames name their index.
pub(crate) fn is_index_name(name: &str) -> bool {
    ["", "#", "index", "row", "rowid", "unnamed: 0", "...1", "__index_level_0__"]
        .contains(&name.to_lowercase().as_str())
}

/// As a table of nodes names the column of their ids.
pub(crate) fn is_key_name(name: &str) -> bool {
    let bare = name.to_lowercase().replace(|c: char| !c.is_alphanumeric(), "");
    ["id", "node", "nodeid", "nodename", "name", "key", "vertex", "vertexid", "index"]
        .contains(&bare.as_str())
}

/// As the margins of a table are labelled.
pub(crate) fn is_total(name: &str) -> bool {
    #[rustfmt::skip]
    const TOTALS: [&str; 24] = [
        "total", "totals", "grand total", "all", "sum", "world", "wld", "w00", "row total", "column total", "margin", "gesamt", "gesamtergebnis",
        "summe", "insgesamt", "total général", "total general", "total geral", "totale", "totaal", "итого", "общий итог", "总计", "総計",
    ];
    name.len() <= 20
        && TOTALS.iter().any(|total| {
            total.eq_ignore_ascii_case(name) || !name.is_ascii() && *total == name.to_lowercase()
        })
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Marker {
    Certain,
    /// It could be a name too, as NA is Namibia's.
    Possible,
}

/// What stands for a formula whose value a workbook does not hold.
pub(crate) const UNCALCULATED: &str = "#UNCALCULATED";

/// Whether a cell says that its value is missing, or is a spreadsheet's error.
pub(crate) fn marker(cell: &str) -> Option<Marker> {
    match cell {
        "\\N" | "N/A" | "n/a" | "<NA>" | "NaN" | "NaT" | "(blank)" | "(null)" | "<null>"
        | UNCALCULATED => Some(Marker::Certain),
        "#N/A" | "#REF!" | "#VALUE!" | "#NAME?" | "#DIV/0!" | "#NUM!" | "#NULL!" | "#SPILL!"
        | "#DATA!" | "#NV" => Some(Marker::Certain),
        "NA" | "NULL" | "null" | "nan" | "None" | "-" | "?" => Some(Marker::Possible),
        _ => None,
    }
}
