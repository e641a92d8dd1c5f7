use serde::{Deserialize, Serialize};

/// How a file was read: every guess, every count of dropped rows, and notes for the user.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct Reading {
    /// The file as the caller named it.
    pub file: String,
    /// The SHA-256 of its bytes, in hexadecimal. Empty for edges from memory.
    pub sha256: String,
    /// The word of its [`Format`](crate::Format), or `memory`.
    pub format: String,
    /// The packing that was taken off, outermost first, such as `gzip, tar`.
    pub compression: Option<String>,
    /// The text encoding.
    pub encoding: Option<String>,
    /// What stands between fields.
    pub separator: Option<String>,
    /// Whether a table has a header.
    pub header: Option<bool>,
    /// Where the sources were found.
    pub source: Option<String>,
    /// Where the targets were found.
    pub target: Option<String>,
    /// Where the weights were found; `None` when each row counts 1.
    pub weight: Option<String>,
    /// In an edge list, the positions from 1 of the source, the target and any weight.
    pub columns: Vec<usize>,
    /// The rows or edge records read, dropped ones included.
    pub rows: u64,
    /// Self-loops dropped.
    pub self_loops: u64,
    /// Rows dropped for a weight of zero.
    pub zero_weights: u64,
    /// Rows dropped for a negative weight.
    pub negative_dropped: u64,
    /// Whether any edge stood for both directions.
    pub undirected: bool,
    /// The file of an archive or a folder that was read.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub member: Option<String>,
    /// Rows dropped for lack of a source or a target.
    pub missing_ends: u64,
    /// Rows that did not meet the conditions.
    pub filtered: u64,
    /// Whether every edge was turned round.
    pub transposed: bool,
    /// Where the signs were found, if apart from the weights.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub sign: Option<String>,
    /// Where the kinds were found.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub kind: Option<String>,
    /// Where the times were found.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub time: Option<String>,
    /// Where the last times of edges that last were found.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub until: Option<String>,
    /// Whether the names were made `source:ID` and `target:ID`, to keep two modes apart.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub marks_modes: bool,
    /// The first few edges as they were understood: source, target and weight.
    pub first_edges: Vec<(String, String, f64)>,
    /// What else the user should know.
    pub notes: Vec<String>,
}

impl Reading {
    /// The guesses in one line.
    pub fn describe(&self) -> String {
        let mut parts =
            vec![if self.format == "edges" { "edge list".to_owned() } else { self.format.clone() }];
        parts.extend(self.compression.clone());
        parts.extend(self.member.clone());
        parts.extend(self.encoding.clone());
        parts.extend(self.separator.as_ref().map(|separator| format!("{separator}-separated")));
        parts.extend(
            self.header.map(|header| if header { "header" } else { "no header" }.to_owned()),
        );
        let mut columns = Vec::new();
        columns.extend(self.source.as_ref().map(|column| format!("source: {column}")));
        columns.extend(self.target.as_ref().map(|column| format!("target: {column}")));
        columns.push(format!("weight: {}", self.weight.as_deref().unwrap_or("each row counts 1")));
        columns.extend(self.sign.as_ref().map(|column| format!("sign: {column}")));
        columns.extend(self.kind.as_ref().map(|column| format!("kind: {column}")));
        columns.extend(self.time.as_ref().map(|column| format!("time: {column}")));
        columns.extend(self.until.as_ref().map(|column| format!("until: {column}")));
        columns.extend(self.transposed.then(|| "transposed".to_owned()));
        format!("{}; {}", parts.join(", "), columns.join(", "))
    }

    /// The dropped rows in words, if there are any.
    pub fn dropped(&self) -> Option<String> {
        let kinds = [
            (self.self_loops, "self-loop", "self-loops"),
            (self.zero_weights, "row of weight zero", "rows of weight zero"),
            (self.negative_dropped, "row of negative weight", "rows of negative weight"),
            (
                self.missing_ends,
                "row without a source or a target",
                "rows without a source or a target",
            ),
            (self.filtered, "row left out by --where", "rows left out by --where"),
        ];
        let parts: Vec<_> = (kinds.iter().filter(|kind| kind.0 > 0))
            .map(|&(count, one, many)| format!("{count} {}", if count == 1 { one } else { many }))
            .collect();
        (!parts.is_empty()).then(|| parts.join(", "))
    }
}
