use clap::builder::{PossibleValuesParser, TypedValueParser};

/// Parses one of a `choices!` enum's words, and lists them in help and completions.
pub fn one_of<T: std::str::FromStr<Err = String> + Clone + Send + Sync + 'static>(
    words: &'static [&'static str],
) -> impl TypedValueParser<Value = T> {
    PossibleValuesParser::new(words).try_map(|word| word.parse::<T>())
}
