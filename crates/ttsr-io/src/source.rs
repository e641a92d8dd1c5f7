//! From a path to unpacked bytes.

use std::borrow::Cow;
use std::io::Read;
use std::path::Path;

use crate::error::{Parsed, Problem};
use crate::limits::{MAX_UNPACK_RATIO, unpacked_bytes};

/// The file's bytes, or standard input's for `-`, and the name for messages.
pub(crate) fn load(path: &Path) -> (String, Parsed<Vec<u8>>) {
    let (name, bytes) = if path == Path::new("-") {
        let mut bytes = Vec::new();
        (
            "standard input".to_owned(),
            std::io::stdin().lock().read_to_end(&mut bytes).map(|_| bytes),
        )
    } else {
        (path.display().to_string(), std::fs::read(path))
    };
    (name, bytes.map_err(|error| Problem::new(format!("cannot be read: {error}"))))
}

/// The content, and the name of the compression that was undone.
pub(crate) fn unpack(bytes: &[u8]) -> Parsed<(Cow<'_, [u8]>, Option<&'static str>)> {
    let unsupported = |kind: &str| {
        Err(Problem::new(format!("{kind} files are not read; unpack it, or use gzip or zstd")))
    };
    let (name, decoder): (_, Box<dyn Read>) = match bytes {
        [0x1f, 0x8b, ..] => ("gzip", Box::new(flate2::bufread::MultiGzDecoder::new(bytes))),
        #[cfg(feature = "zstd")]
        [0x28, 0xb5, 0x2f, 0xfd, ..] | [0x50..=0x5f, 0x2a, 0x4d, 0x18, ..] => {
            ("zstd", Box::new(zstd::Decoder::with_buffer(bytes).map_err(Problem::new)?))
        }
        #[cfg(not(feature = "zstd"))]
        [0x28, 0xb5, 0x2f, 0xfd, ..] => return Err(missing_feature("zstd")),
        [b'B', b'Z', b'h', b'1'..=b'9', b'1', b'A', b'Y', ..] => return unsupported("bzip2"),
        [0xfd, b'7', b'z', b'X', b'Z', ..] => return unsupported("xz"),
        _ => return Ok((Cow::Borrowed(bytes), None)),
    };
    let (limit, mut content) = (unpacked_bytes(bytes.len()), Vec::with_capacity(4 * bytes.len()));
    decoder.take(limit as u64 + 1).read_to_end(&mut content).map_err(|error| {
        Problem::new(format!("the {name} data is damaged or cut short: {error}"))
    })?;
    if content.len() > limit {
        return Err(too_much_unpacked());
    }
    Ok((Cow::Owned(content), Some(name)))
}

pub(crate) fn too_much_unpacked() -> Problem {
    Problem::new(format!(
        "it unpacks to more than {MAX_UNPACK_RATIO} times its size, which is the limit; save it as plain text first"
    ))
}

#[cfg(not(all(feature = "zstd", feature = "parquet", feature = "xlsx")))]
pub(crate) fn missing_feature(feature: &str) -> Problem {
    Problem::new(format!("this build does not read {feature}; build with the `{feature}` feature"))
}
