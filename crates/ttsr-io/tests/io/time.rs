//! Times and kinds.

use chrono::{DateTime, Days, NaiveDate, TimeZone};
use chrono_tz::Tz;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use ttsr_graph::Network;
use ttsr_io::{DateOrder, Negative, read_bytes};

use super::*;

fn network(text: &str, set: impl FnOnce(&mut ReadOptions)) -> Result<Network, String> {
    let mut options = ReadOptions::default();
    set(&mut options);
    read_bytes(text.as_bytes(), "f", &options).map(|read| read.0).map_err(|error| error.to_string())
}

/// Of an edge for each time: each one's slice, and the slices' names.
fn sliced(
    times: &[&str],
    slices: &str,
    order: Option<DateOrder>,
) -> Result<(Vec<u32>, Vec<String>), String> {
    let rows: String =
        times.iter().enumerate().map(|(at, time)| format!("{at}\thub\t{time}\n")).collect();
    let network = network(&format!("from\tto\twhen\n{rows}"), |options| {
        (options.time, options.slices, options.date_order) =
            ("when".parse().ok(), slices.parse().ok(), order);
    })?;
    let details = network.details().unwrap();
    Ok((
        details.rows().iter().map(|row| row.slice).collect(),
        details.slices().iter().map(|slice| slice.name()).collect(),
    ))
}

#[test]
fn every_way_of_writing_dates_gives_the_same_months() {
    let ways = [
        ["2024-01-02", "2024-03-31"],
        ["2024-01-02T08:00:00.5Z", "2024-04-01 00:30:00+01:00"],
        ["2024/1/2 8:00", "2024/3/31 11:00 PM"],
        ["2/1/2024", "31/3/2024"],
        ["1/2/24", "3/31/24"],
        ["2.1.2024", "1.3.2024"],
        ["Tue, 2 Jan 2024 08:00:00 -0700 (PDT)", "March 31, 2024"],
        ["2024-01", "2024-03"],
        ["20240102", "20240331"],
        ["1704182400", "1711872000"],
        ["1704182400000", "1711872000000"],
        ["45293", "45382.5"],
    ];
    let months =
        ["2024-01-01 to 2024-01-31", "2024-02-01 to 2024-02-29", "2024-03-01 to 2024-03-31"];
    for times in ways {
        assert_eq!(
            sliced(&times, "month", None),
            Ok((vec![0, 2], months.map(str::to_owned).into())),
            "{times:?}"
        );
    }
}

#[test]
fn unclear_times_are_refused_with_the_cause() {
    let cases = [
        (["1/2/2024", "3/4/2024"], "", "--date-order"),
        (["13/2/2024", "2/13/2024"], "", "two ways"),
        (["2024-01-01", "7"], "", "two ways"),
        (["2024-01-01", "soon"], "", "line 3: the time \"soon\""),
        (["2024-01-01", "2024-02-30"], "", "no number or date"),
        (["1", "2"], "week", "no calendar"),
        (["1900-01-01", "2024-01-01"], "day", "more than 10000"),
    ];
    for (times, slices, words) in cases {
        assert!(
            sliced(&times, slices, None).is_err_and(|message| message.contains(words)),
            "{times:?}"
        );
    }
    assert_eq!(sliced(&["1/2/2024", "2/1/2024"], "", Some(DateOrder::DayFirst)).unwrap().0, [1, 0]);
}

#[test]
fn the_usual_slices_are_few_and_never_empty() {
    assert_eq!(
        sliced(&["2020", "2012", "2020"], "", None).unwrap(),
        (vec![1, 0, 1], vec!["2012".into(), "2020".into()])
    );
    let days: Vec<String> = (0..700)
        .map(|day| (1_704_067_200 + 86_400 * day).to_string())
        .chain(["315532801".to_owned()])
        .collect();
    let (slices, names) =
        sliced(&days.iter().map(String::as_str).collect::<Vec<_>>(), "", None).unwrap();
    assert_eq!((names.len(), slices[700], &*names[1]), (24, 0, "2024-01-01 to 2024-01-31"));

    let steps: Vec<String> = (0..200).chain([99_999]).map(|step| step.to_string()).collect();
    let (slices, _) =
        sliced(&steps.iter().map(String::as_str).collect::<Vec<_>>(), "", None).unwrap();
    assert!(slices[199] >= 9 && slices[200] == slices[199] + 1, "{slices:?}");
}

#[test]
fn kinds_come_from_columns_relations_attributes_and_signs() {
    let kinds = |text: &str, column: &str| {
        let network = network(text, |options| {
            (options.kind, options.negative) = (column.parse().ok(), Some(Negative::Sign))
        })?;
        let details = network.details().unwrap();
        Ok::<_, String>(
            details
                .rows()
                .iter()
                .map(|row| details.kinds()[row.kind as usize].name())
                .collect::<Vec<_>>()
                .join(" "),
        )
    };
    let files = [
        ("from,to,type\na,b,likes\nb,c,fears\n", "type"),
        ("*Vertices 3\n*Arcs :1 \"likes\"\n1 2\n*Arcs :2 \"fears\"\n2 3\n", "relation"),
        ("digraph { a -> b [label=likes]; b -> c [label=fears] }", "label"),
    ];
    files.iter().for_each(|(text, column)| assert_eq!(kinds(text, column).unwrap(), "likes fears"));
    assert_eq!(
        kinds("a pp b c\nb pp c\nc pd a\nd pd a b\ne\n", "interaction").unwrap(),
        "pp pp pp pd pd pd"
    );
    assert_eq!(kinds("a b 2\na b -1\nb c 1\n", "0").unwrap(), "positive negative positive");
    assert!(
        kinds(",a,b\na,0,1\nb,1,0\n", "x").is_err_and(|message| message.contains("--kind needs"))
    );
}

const FORMATS: [&str; 24] = [
    "%Y-%m-%d %H:%M:%S",
    "%Y-%m-%dT%H:%M",
    "%+",
    "%Y-%m-%d %H:%M:%S%.3f%z",
    "%Y-%m-%d %H:%M:%S,%3f",
    "%Y-%m-%d %H:%M:%S %Z",
    "%Y-%m-%d %H:%M:%S %z %Z",
    "%Y%m%dT%H%M%S%z",
    "%Y%m%d%H%M",
    "%Y%m%d%H%M%S",
    "%Y/%-m/%-d %-I:%M %p",
    "%Y年%-m月%-d日 %H:%M",
    "%d/%m/%Y %H:%M %:z",
    "%-m/%-d/%Y %I:%M:%S %p",
    "%d.%m.%Y %H:%M",
    "%m/%d/%y %H:%M",
    "%y-%m-%d %H:%M",
    "%a, %d %b %Y %H:%M:%S %z",
    "%a %b %d %H:%M:%S %z %Y",
    "[%d/%b/%Y:%H:%M:%S %z]",
    "%A, %B %-d, %Y at %-I:%M %P",
    "%a %b %d %Y %H:%M:%S GMT%z (%Z)",
    "%s",
    "%s000",
];
const ZONES: [Tz; 8] = [
    Tz::UTC,
    Tz::Europe__London,
    Tz::Europe__Berlin,
    Tz::America__New_York,
    Tz::America__Los_Angeles,
    Tz::Asia__Kolkata,
    Tz::Asia__Tokyo,
    Tz::Australia__Adelaide,
];
/// Each with the most days that it stands for.
const UNITS: [(&str, i64); 12] = [
    ("%Y-%m-%d", 1),
    ("%Y%m%d", 1),
    ("%d-%b-%Y", 1),
    ("%G-W%V-%u", 1),
    ("%G-W%V", 7),
    ("%Y-%m", 31),
    ("%m/%Y", 31),
    ("%B %Y", 31),
    ("%YM%m", 31),
    ("%Y%m", 31),
    ("%YQ%q", 92),
    ("Q%q %Y", 92),
];

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), failure_persistence: None, cases: 500, ..Default::default() })]

    #[test]
    fn each_time_lies_within_its_slice(times in prop::collection::vec(-500..500i32, 1..40), count in 1..30usize, divisor in 1..4i32) {
        let times: Vec<f64> = times.iter().map(|&time| f64::from(time) / f64::from(divisor)).collect();
        let cells: Vec<String> = times.iter().map(f64::to_string).collect();
        let (slices, names) = sliced(&cells.iter().map(String::as_str).collect::<Vec<_>>(), &count.to_string(), None).unwrap();
        prop_assert!(names.len() <= count);
        for (time, slice) in times.iter().zip(slices) {
            let bounds: Vec<f64> = names[slice as usize].split(" to ").map(|bound| bound.parse().unwrap()).collect();
            prop_assert!((bounds[0] - 1e-9..=bounds[bounds.len() - 1] + 1e-9).contains(time));
        }
    }

    #[test]
    fn random_times_in_any_format_and_zone_come_back_or_get_a_question(
        seconds in prop::collection::vec(200_000_000..2_000_000_000i64, 1..12),
        format in prop::sample::select(&FORMATS[..]),
        zones in prop::collection::vec(prop::sample::select(&ZONES[..]), 1..3),
        wanted in prop::option::of(prop::sample::select(&ZONES[..])),
    ) {
        let instants = seconds.iter().zip(zones.iter().cycle()).map(|(&second, zone)| zone.timestamp_opt(second / 60 * 60, 0).unwrap());
        let instants: Vec<DateTime<Tz>> = instants.collect();
        let cells: Vec<String> = instants.iter().map(|instant| instant.format(format).to_string()).collect();
        let rows: String = cells.iter().enumerate().map(|(at, cell)| format!("{at}\thub\t{cell}\n")).collect();
        let found = network(&format!("from\tto\twhen\n{rows}"), |options| {
            (options.time, options.timezone) = ("when".parse().ok(), wanted.map(|zone| zone.name().to_owned()));
        });
        let network = match found {
            Ok(network) => network,
            Err(question) => {
                let may_be_unclear = format.contains("%Z") || !format.starts_with("%Y") && format.replace('-', "").contains("%m");
                prop_assert!(may_be_unclear && question.contains("pass --"), "{cells:?}: {question}");
                return Ok(());
            }
        };
        let details = network.details().unwrap();
        let starts = details.rows().iter().map(|row| format!("{:0<19}", details.slices()[row.slice as usize].start).replace("000000000", " 00:00:00"));
        let starts: Vec<String> = starts.collect();
        let on_clock = |zone: Option<Tz>| {
            let wall = |instant: &DateTime<Tz>| instant.with_timezone(&zone.unwrap_or(instant.timezone())).naive_local().to_string();
            starts == instants.iter().map(wall).collect::<Vec<_>>()
        };
        let is_right = match (format.contains(['z', 'Z', '+']), format.starts_with("%s"), wanted) {
            (false, false, _) => on_clock(None),
            (.., Some(_)) => on_clock(wanted),
            (_, true, None) => on_clock(Some(Tz::UTC)),
            // Two zones may agree at the times drawn.
            _ => on_clock(None) || zones.len() > 1 && on_clock(Some(Tz::UTC)),
        };
        prop_assert!(is_right, "{cells:?} in {wanted:?}: {starts:?}");
    }

    #[test]
    fn random_days_come_back_as_the_start_of_their_unit(
        days in prop::collection::vec(0..25_000u64, 1..12),
        (format, unit) in prop::sample::select(&UNITS[..]),
    ) {
        let dates: Vec<NaiveDate> = days.iter().map(|&day| NaiveDate::default() + Days::new(day)).collect();
        let cells: Vec<String> = dates.iter().map(|date| date.format(format).to_string()).collect();
        let (slices, names) = sliced(&cells.iter().map(String::as_str).collect::<Vec<_>>(), "", None).unwrap();
        for ((date, cell), slice) in dates.iter().zip(&cells).zip(slices) {
            let name = &names[slice as usize];
            // A few months, such as 2010-11 and 2011-12, are also the names of seasons.
            let Ok(start) = name.parse::<NaiveDate>() else { prop_assert_eq!(name, cell); continue };
            prop_assert!((0..unit).contains(&(*date - start).num_days()) && start.format(format).to_string() == *cell, "{cell}: {name}");
        }
    }

    #[test]
    fn any_text_gives_a_time_or_a_message(cell in "[0-9]{0,4}([-/.: TQ+é]|Jan|PM|1e99|[0-9]{1,5}){0,8}", slices in "|3|day|year") {
        let found = sliced(&[&cell, &cell], &slices, None);
        prop_assert!(found.as_ref().map_or_else(|message| message.len() > 20, |found| found.0 == [0, 0]));
    }
}
