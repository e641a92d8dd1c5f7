//! Decides what the columns of an edge list mean.

use std::collections::HashSet;

use super::ends::Columns;
use super::header::{Top, common_width, counts_rows};
use super::names::{is_id, is_time};
use super::numbers::is_numeric;
use super::plan::{Plan, Weights};
use super::profile::{Nature, Profile};
use super::records::Record;
use super::words::marker;
use super::{Sheet, columns, weights};
use crate::conditions::Filter;
use crate::error::{Parsed, Problem, for_shell, list, quoted};
use crate::modes::Naming;
use crate::signs::{SignSurvey, is_sign_name};
use crate::time::looks_like_a_time;
use crate::{Column, Negative, ReadOptions, Reading, Separator, Weight};

pub(super) fn plan<'t>(
    sheet: &Sheet<'t>,
    sample: &[Record<'_>],
    top: &Top,
    body: &[&Record<'_>],
    reading: &mut Reading,
) -> Parsed<Plan<'t>> {
    let (options, names) = (sheet.options, top.names.as_deref());
    let width = names.map_or_else(|| width_of(sheet, body), <[String]>::len);
    let resolved = options.conditions.iter().map(|condition| {
        Ok((columns::resolve(&condition.column, names, width, "--where")?, condition))
    });
    let filter = Filter(resolved.collect::<Parsed<_>>()?);
    let spread = sheet.spread_sample(body, width);
    let mut rows: Vec<&Record<'_>> =
        spread.as_ref().map_or_else(|| body.to_vec(), |spread| spread.iter().collect());
    rows.retain(|row| names.is_none_or(|names| !names.iter().eq(&row.fields)));
    let kept: Vec<&Record<'_>> =
        rows.iter().copied().filter(|row| filter.keeps(|&column| row.field(column))).collect();
    if kept.is_empty()
        && sheet.is_all_in(body)
        && let Some((column, _)) = filter.0.first()
    {
        return Err(nothing_kept(&rows, *column, names));
    }
    // A sample may miss the few rows that are wanted.
    let rows = if kept.is_empty() { body.to_vec() } else { kept };

    let says = |words: &[&str]| {
        let comment = sample.first().filter(|record| sheet.is_marked(record.start));
        comment.is_some_and(|record| {
            words.iter().any(|word| {
                sheet.line(record).trim_start_matches(['#', '%', ' ']).starts_with(word)
            })
        })
    };
    let has_column =
        |wanted: &str| names.is_some_and(|names| names.iter().any(|name| name == wanted));
    let is_own_table = has_column("edge_type") && has_column("sender_role");
    let mut given = weights::given(sheet, names, width, body)?;
    let resolve = |column: &Option<Column>, flag| {
        column.as_ref().map(|column| columns::resolve(column, names, width, flag)).transpose()
    };
    let (kind, time) = (resolve(&options.kind, "--kind")?, resolve(&options.time, "--time")?);
    let (mut sign, until) =
        (resolve(&options.sign, "--sign")?, resolve(&options.until, "--until")?);
    let holds_only_signs = |weights: &mut Weights| {
        let cells = || rows.iter().map(|row| row.field(weights.column));
        sign.is_none() && SignSurvey::of(cells()).is_plain() && !cells().any(is_numeric)
    };
    // Signs such as + and - are weights of 1 and -1.
    sign = given.take_if(holds_only_signs).map(|weights| weights.column).or(sign);
    let is_konect = names.is_none() && says(&["sym ", "sym\t", "asym ", "asym\t", "bip ", "bip\t"]);
    let taken = [given.as_ref().map(|weights| weights.column), sign, kind, time, until];
    let mut columns = Columns::new(names, &rows, width, &taken);
    columns.is_whole = sheet.is_all_in(body);
    columns.by_blanks = sheet.separator == Separator::Whitespace;
    columns.has_counter = body.len() > 2 && counts_rows(body.iter().copied());
    let known = given_ends(sheet, names, width)?;
    let ends = match known {
        [Some(source), Some(target)] => [source, target],
        [None, None] if is_konect => [0, 1],
        known => columns.ends(known)?,
    };
    if known == [None; 2]
        && columns.lacks_direction(ends)
        && !options.transpose
        && options.undirected != Some(true)
    {
        let [source, target] = ends.map(|column| columns::describe(column, names));
        reading.notes.push(format!(
            "the direction is a guess: edges were taken to run from {source} to {target}; --transpose turns them round"
        ));
    }
    let mut plan = Plan {
        names: top.names.clone(),
        data_start: top.data_start,
        width,
        ends,
        filter,
        direction: names
            .and_then(|names| names.iter().position(|name| name.eq_ignore_ascii_case("type"))),
        ends_are_given: options.source.is_some() && options.target.is_some(),
        weights: given,
        sign,
        kind,
        time,
        until,
        naming: if is_konect { Naming::OneKind } else { columns.naming(ends) },
        undirected: says(&["sym ", "sym\t", "Undirected graph"]),
        bipartite: says(&["bip ", "bip\t"]),
        is_own_table,
        float_end: float_end(ends, &rows).filter(|_| !is_own_table),
        quotes_names: quotes_names(sheet, ends, body),
    };
    if !plan.ends_are_given {
        check_imports(sheet, &plan, &rows)?;
    }
    check_blank_sources(sheet, &plan, body)?;
    if options.weight == Weight::Guess {
        plan.weights = weights::guess(sheet, &plan, top, &rows, reading)?;
    }
    if plan.sign.is_none() && !options.lists_pairs {
        plan.sign = guess_signs(sheet, &plan, &rows, reading)?;
    }
    describe(&plan, reading);
    note_pooled_times(&plan, &rows, options, reading);
    if !options.lists_pairs {
        note_unused_kinds(&plan, reading);
    }
    Ok(plan)
}

fn quotes_names(sheet: &Sheet<'_>, ends: [usize; 2], body: &[&Record<'_>]) -> bool {
    let cells = body.iter().flat_map(|row| ends.map(|end| row.field(end)));
    let mut names = cells.filter(|cell| !cell.is_empty() && marker(cell).is_none());
    !sheet.origin.is_binary && names.all(|name| sheet.is_quoted(name))
}

fn float_end(ends: [usize; 2], rows: &[&Record<'_>]) -> Option<usize> {
    let are_whole_before = |end: usize, ending: &str| {
        let cells = rows.iter().map(|row| row.field(ends[end]));
        let mut filled = cells.filter(|cell| !cell.is_empty() && marker(cell).is_none());
        filled.all(|cell| cell.strip_suffix(ending).is_some_and(|id| id.parse::<i64>().is_ok()))
    };
    (0..2).find(|&end| are_whole_before(end, ".0") && are_whole_before(1 - end, ""))
}

/// Of rows without a header.
fn width_of(sheet: &Sheet<'_>, body: &[&Record<'_>]) -> usize {
    let common =
        common_width(body.iter().copied().filter(|record| record.fields.len() >= 2)).max(2);
    // Empty cells at the end shorten a row, so the widest row with all its separators counts.
    let separators = |record: &Record<'_>| match sheet.separator {
        Separator::Byte(mark) => sheet.line(record).bytes().filter(|&byte| byte == mark).count(),
        Separator::Whitespace => 0,
    };
    let padded = body.iter().map(|record| separators(record) + 1).min().unwrap_or(0);
    let widest = body.iter().map(|record| record.fields.len()).max().unwrap_or(0);
    common.max(padded.min(widest))
}

fn given_ends(
    sheet: &Sheet<'_>,
    names: Option<&[String]>,
    width: usize,
) -> Parsed<[Option<usize>; 2]> {
    let resolve = |column: &Option<Column>, flag| {
        column.as_ref().map(|column| columns::resolve(column, names, width, flag)).transpose()
    };
    let ends =
        [resolve(&sheet.options.source, "--source")?, resolve(&sheet.options.target, "--target")?];
    if ends[0].is_some() && ends[0] == ends[1] {
        return Err(Problem::new("--source and --target name the same column"));
    }
    Ok(ends)
}

fn nothing_kept(rows: &[&Record<'_>], column: usize, names: Option<&[String]>) -> Problem {
    let mut seen = HashSet::new();
    let values: Vec<String> = rows
        .iter()
        .map(|row| row.field(column))
        .filter(|value| seen.insert(*value))
        .map(str::to_owned)
        .collect();
    Problem::new(format!(
        "no row meets --where; {} has {}",
        columns::describe(column, names),
        list(&values)
    ))
}

/// In trade statistics a reporter's imports flow from its partner, and repeat that one's exports.
fn check_imports(sheet: &Sheet<'_>, plan: &Plan<'_>, rows: &[&Record<'_>]) -> Parsed<()> {
    let Some(names) = plan.names.as_ref().filter(|names| {
        names.get(plan.ends[0]).is_some_and(|name| name.to_lowercase().contains("reporter"))
    }) else {
        return Ok(());
    };
    let is_import =
        |cell: &str| ["import", "imports"].iter().any(|word| cell.eq_ignore_ascii_case(word));
    let found =
        rows.iter().find_map(|row| row.fields.iter().enumerate().find(|cell| is_import(cell.1)));
    let Some((column, word)) =
        found.filter(|found| found.0 < names.len() && !sheet.options.transpose)
    else {
        return Ok(());
    };
    let [only, without] =
        ["=", "!="].map(|sign| for_shell(&format!("{}{sign}{word}", names[column])));
    Err(Problem::new(format!(
        "rows marked {} flow from the partner to the reporter; pass --where {only} --transpose to read those, or --where {without} to read the others",
        quoted(word)
    )))
}

/// A pivot table names each source once, and leaves it blank in the rows below.
fn check_blank_sources(sheet: &Sheet<'_>, plan: &Plan<'_>, body: &[&Record<'_>]) -> Parsed<()> {
    const SHARE_BLANK: usize = 4;
    let with_target = body.iter().filter(|row| !row.field(plan.ends[1]).is_empty());
    let (blank, named): (Vec<&Record<'_>>, Vec<&Record<'_>>) =
        with_target.partition(|row| row.field(plan.ends[0]).is_empty());
    let never_recur = named.iter().map(|row| row.field(plan.ends[0])).collect::<HashSet<_>>().len()
        == named.len();
    let is_outline = blank.len() > 1
        && SHARE_BLANK * blank.len() >= body.len()
        && never_recur
        && named.first().is_some_and(|first| first.start < blank[0].start);
    if !is_outline || sheet.options.missing.is_some() {
        return Ok(());
    }
    Err(Problem::at(
        blank[0].start,
        "many sources are blank and none is named twice, so a blank may mean \"as above\"; fill them in, or pass --missing '' to drop those rows",
    ))
}

/// A column that is named as signs and holds nothing else is used. Any other that may be one is mentioned.
fn guess_signs(
    sheet: &Sheet<'_>,
    plan: &Plan<'_>,
    rows: &[&Record<'_>],
    reading: &mut Reading,
) -> Parsed<Option<usize>> {
    let names = plan.names.as_deref();
    let is_named = |&column: &usize| {
        names.and_then(|names| names.get(column)).is_some_and(|name| is_sign_name(name))
    };
    let looks_like_signs =
        |&column: &usize| SignSurvey::of(rows.iter().map(|row| row.field(column))).is_plain();
    let Some(column) =
        plan.unused().find(is_named).or_else(|| plan.unused().find(looks_like_signs))
    else {
        return Ok(None);
    };
    let mut survey = SignSurvey::default();
    weights::each_value(sheet, plan, column, |_, cell| survey.add(cell))?;
    if is_named(&column) && survey.is_plain() && sheet.options.guesses_signs() {
        return Ok(Some(column));
    }
    let (place, is_wanted) =
        (columns::describe(column, names), sheet.options.negative != Some(Negative::Abs));
    if is_wanted && !survey.has_both_signs() && Profile::new(rows, column).distinct() > 1 {
        reading.notes.push(format!(
            "{place} holds no plain signs, and is not used; --kind {} fits roles to its values too",
            column + 1
        ));
    }
    if is_wanted && survey.has_both_signs() {
        reading.notes.push(format!(
            "{place} may hold signs, and is not used; --sign {} fits roles to them too",
            column + 1
        ));
    }
    Ok(None)
}

fn note_unused_kinds(plan: &Plan<'_>, reading: &mut Reading) {
    let mut names = plan.names.iter().flatten();
    let column = names.position(|name| name.eq_ignore_ascii_case("kind"));
    if let Some(column) = column.filter(|&column| plan.kind.is_none() && !plan.is_taken(column)) {
        let place = columns::describe(column, plan.names.as_deref());
        reading.notes.push(format!(
            "the kinds in {place} are not told apart; --kind {} fits roles to them too",
            column + 1
        ));
    }
}

fn note_pooled_times(
    plan: &Plan<'_>,
    rows: &[&Record<'_>],
    options: &ReadOptions,
    reading: &mut Reading,
) {
    let names = plan.names.as_deref();
    const CELLS_TRIED: usize = 50;
    let holds_times = |&column: &usize| {
        let (profile, name) =
            (Profile::new(rows, column), names.and_then(|names| names.get(column)));
        let mut filled = profile.values.iter().filter(|cell| !cell.is_empty()).take(CELLS_TRIED);
        let is_time = match profile.nature {
            Nature::Date => true,
            _ if name.is_some_and(|name| is_id(name)) => false,
            Nature::Clock => true,
            Nature::Fraction if profile.could_be_unix_times() => true,
            _ => {
                name.is_some_and(|name| is_time(name)) || filled.all(|cell| looks_like_a_time(cell))
            }
        };
        is_time && profile.distinct() > 1
    };
    let is_unasked = plan.time.is_none() && !options.lists_pairs;
    if let Some(column) = plan.unused().filter(|_| is_unasked).find(holds_times) {
        let place = columns::describe(column, names);
        reading.notes.push(format!(
            "the times in {place} are pooled; --time {} follows the roles over time",
            column + 1
        ));
    }
}

fn describe(plan: &Plan<'_>, reading: &mut Reading) {
    let names = plan.names.as_deref();
    if plan.bipartite {
        reading.notes.push(
            "the file calls itself bipartite, so sources were named left:ID and targets right:ID"
                .to_owned(),
        );
    }
    if let Some(end) = plan.float_end {
        let place = columns::describe(plan.ends[end], names);
        reading.notes.push(format!("ids such as 7.0 in {place} were read as whole numbers"));
    }
    [reading.source, reading.target] =
        plan.ends.map(|column| Some(columns::describe(column, names)));
    [reading.sign, reading.kind, reading.time, reading.until] =
        [plan.sign, plan.kind, plan.time, plan.until]
            .map(|column| column.map(|column| columns::describe(column, names)));
    let used = plan.ends.into_iter().chain(plan.weights.as_ref().map(|weights| weights.column));
    reading.columns = used.map(|column| column + 1).collect();
    reading.weight = plan.weights.as_ref().map(|weights| match &weights.key {
        Some(key) => format!("{} in column {}", quoted(key), weights.column + 1),
        None => columns::describe(weights.column, names),
    });
}
