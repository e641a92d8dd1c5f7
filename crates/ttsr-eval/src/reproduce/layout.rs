//! Lays figures out for people and for programs.

use super::{Experiment, Figure};

/// One row for each figure.
pub fn as_csv(figures: &[Figure]) -> String {
    let optional = |value: Option<f64>| value.map_or_else(String::new, |value| value.to_string());
    let row = |f: &Figure| {
        format!(
            "{},{},\"{}\",{},{},{},{}\n",
            f.table,
            f.graph,
            f.method,
            f.measure,
            f.value,
            optional(f.deviation),
            optional(f.paper)
        )
    };
    figures
        .iter()
        .map(row)
        .fold("table,graph,method,measure,value,deviation,paper\n".to_owned(), |text, row| {
            text + &row
        })
}

/// Aligned tables that are also Markdown.
pub fn as_text(figures: &[Figure]) -> String {
    let mut text =
        "Each cell is the mean, ± the deviation over trials, and (the paper's figure).\n"
            .to_owned();
    for table in figures.chunk_by(|a, b| a.table == b.table) {
        let title = match table[0].table {
            Experiment::Synthetic => "Planted graphs",
            Experiment::Roles => "Role recovery",
            Experiment::Email => "Email-Eu-core, at the K with the best edge NMI",
            Experiment::Networks => "Ten networks, at the K with the best Q top 3",
            Experiment::Ablation => "Ablation",
        };
        let all: Vec<&Figure> = table.iter().collect();
        if table[0].table == Experiment::Email {
            text += &format!(
                "\n### {title}\n\n{}",
                grid(&all, |figure| [&figure.method, figure.measure])
            );
            continue;
        }
        for measure in distinct(table.iter().map(|figure| figure.measure)) {
            let part: Vec<&Figure> =
                table.iter().filter(|figure| figure.measure == measure).collect();
            let by_method = table[0].table == Experiment::Ablation;
            text += &format!(
                "\n### {title}: {measure}\n\n{}",
                grid(&part, |f| if by_method {
                    [&f.method, &f.graph]
                } else {
                    [&f.graph, &f.method]
                })
            );
        }
    }
    text
}

fn distinct<'a>(names: impl Iterator<Item = &'a str>) -> Vec<&'a str> {
    names.fold(Vec::new(), |mut seen, name| {
        seen.extend((!seen.contains(&name)).then_some(name));
        seen
    })
}

fn cell(figure: &Figure) -> String {
    let digits = if figure.measure == "K" { 0 } else { 3 };
    let deviation = figure
        .deviation
        .filter(|_| figure.measure != "K found")
        .map_or_else(String::new, |deviation| format!(" ±{deviation:.3}"));
    format!(
        "{:.digits$}{deviation}{}",
        figure.value,
        figure.paper.map_or_else(String::new, |paper| format!(" ({paper:.digits$})"))
    )
}

fn grid<'a>(figures: &[&'a Figure], place: impl Fn(&'a Figure) -> [&'a str; 2]) -> String {
    let [rows, columns] =
        [0, 1].map(|axis| distinct(figures.iter().map(|figure| place(figure)[axis])));
    let mut lines =
        vec![[""].iter().chain(&columns).map(|&name| name.to_owned()).collect::<Vec<_>>()];
    for row in rows {
        let at = |column| {
            figures
                .iter()
                .find(|figure| place(figure) == [row, column])
                .map_or_else(String::new, |figure| cell(figure))
        };
        lines.push([row.to_owned()].into_iter().chain(columns.iter().copied().map(at)).collect());
    }
    let widths: Vec<usize> = (0..=columns.len())
        .map(|column| lines.iter().map(|line| line[column].chars().count()).max().unwrap_or(0))
        .collect();
    lines.insert(1, widths.iter().map(|&width| "-".repeat(width)).collect());
    let format = |line: &Vec<String>| {
        line.iter()
            .zip(&widths)
            .map(|(text, &width)| format!("| {text:width$} "))
            .collect::<String>()
            + "|\n"
    };
    lines.iter().map(format).collect()
}
