//! The one place where a file's bytes become text.

use std::fmt;

use encoding_rs::{EncoderResult, UTF_16BE, UTF_16LE, WINDOWS_1252};

use crate::MAX_FILE_BYTES;

/// How a file was saved.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Encoding {
    #[default]
    Utf8,
    Utf8WithMark,
    Utf16 {
        big_endian: bool,
        mark: bool,
    },
    Windows1252,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum DecodeError {
    TooLarge,
    Binary,
    BrokenUtf16,
    /// UTF-8 with some stray bytes. Reading it as a code page would garble all its other accents.
    BrokenUtf8 {
        line: usize,
    },
}

impl fmt::Display for DecodeError {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            DecodeError::TooLarge => write!(out, "it is larger than the limit of {} MiB", MAX_FILE_BYTES >> 20),
            DecodeError::Binary => out.write_str("it is a binary file, not text"),
            DecodeError::BrokenUtf16 => out.write_str("it starts as UTF-16 but is not valid UTF-16; save it as UTF-8"),
            DecodeError::BrokenUtf8 { line } => {
                write!(out, "it is UTF-8 in part, but line {line} is not valid UTF-8; type its accents again")
            }
        }
    }
}

impl std::error::Error for DecodeError {}

impl From<DecodeError> for std::io::Error {
    fn from(error: DecodeError) -> std::io::Error {
        std::io::Error::new(std::io::ErrorKind::InvalidData, error)
    }
}

/// A character that Windows-1252 does not have.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct EncodeError(char);

impl fmt::Display for EncodeError {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "it is saved as Windows-1252, which has no `{}`; save it as UTF-8 first", self.0)
    }
}

impl std::error::Error for EncodeError {}

/// Reads a file's bytes, stopping just past the limit so that `decode` can refuse it.
pub fn read_bytes(path: &std::path::Path) -> std::io::Result<Vec<u8>> {
    use std::io::Read;
    // Opening a pipe would wait for ever, and a device may never end.
    let metadata = std::fs::metadata(path)?;
    if metadata.is_dir() {
        return Err(std::io::ErrorKind::IsADirectory.into());
    } else if !metadata.is_file() {
        return Err(std::io::Error::other("it is not a regular file"));
    } else if metadata.len() > MAX_FILE_BYTES as u64 {
        return Err(DecodeError::TooLarge.into());
    }
    let mut bytes = Vec::with_capacity(metadata.len() as usize + 1);
    std::fs::File::open(path)?.take(MAX_FILE_BYTES as u64 + 1).read_to_end(&mut bytes)?;
    Ok(bytes)
}

pub fn read_text(path: &std::path::Path) -> std::io::Result<(String, Encoding)> {
    Ok(decode(read_bytes(path)?)?)
}

/// Decodes UTF-8, UTF-16 or, failing both, Windows-1252, and drops a byte-order mark.
pub fn decode(mut bytes: Vec<u8>) -> Result<(String, Encoding), DecodeError> {
    if bytes.len() > MAX_FILE_BYTES {
        return Err(DecodeError::TooLarge);
    }
    if let Some((big_endian, mark)) = utf16_form(&bytes) {
        let decoder = if big_endian { UTF_16BE } else { UTF_16LE };
        let text = decoder.decode_without_bom_handling_and_without_replacement(&bytes[if mark { 2 } else { 0 }..]);
        return match text {
            Some(text) if !text.contains('\0') => Ok((text.into_owned(), Encoding::Utf16 { big_endian, mark })),
            None if mark => Err(DecodeError::BrokenUtf16),
            _ => Err(DecodeError::Binary),
        };
    }
    let mark = bytes.starts_with(b"\xEF\xBB\xBF");
    if mark {
        bytes.drain(..3);
    }
    match String::from_utf8(bytes) {
        Ok(text) => Ok((text, if mark { Encoding::Utf8WithMark } else { Encoding::Utf8 })),
        Err(error) if error.as_bytes().contains(&0) => Err(DecodeError::Binary),
        Err(error) if mark || is_mostly_utf8(error.as_bytes()) => {
            let valid = &error.as_bytes()[..error.utf8_error().valid_up_to()];
            Err(DecodeError::BrokenUtf8 { line: memchr::memchr_iter(b'\n', valid).count() + 1 })
        }
        Err(error) => {
            Ok((WINDOWS_1252.decode_without_bom_handling(error.as_bytes()).0.into_owned(), Encoding::Windows1252))
        }
    }
}

/// Undoes [`decode`].
pub fn encode(text: &str, encoding: Encoding) -> Result<Vec<u8>, EncodeError> {
    match encoding {
        Encoding::Utf8 => Ok(text.as_bytes().to_vec()),
        Encoding::Utf8WithMark => Ok(format!("\u{feff}{text}").into_bytes()),
        Encoding::Utf16 { big_endian, mark } => {
            let units = mark.then_some(0xFEFF).into_iter().chain(text.encode_utf16());
            Ok(units.flat_map(if big_endian { u16::to_be_bytes } else { u16::to_le_bytes }).collect())
        }
        Encoding::Windows1252 => {
            let mut bytes = Vec::with_capacity(text.len());
            match WINDOWS_1252.new_encoder().encode_from_utf8_to_vec_without_replacement(text, &mut bytes, true).0 {
                EncoderResult::Unmappable(character) => Err(EncodeError(character)),
                // No character takes more room than it does in UTF-8.
                EncoderResult::InputEmpty | EncoderResult::OutputFull => Ok(bytes),
            }
        }
    }
}

/// In a code page, bytes seldom happen to form a character of UTF-8.
fn is_mostly_utf8(bytes: &[u8]) -> bool {
    let (mut whole, mut stray) = (0, 0);
    for chunk in bytes.utf8_chunks() {
        whole += chunk.valid().chars().filter(|character| !character.is_ascii()).count();
        stray += chunk.invalid().len();
    }
    whole > stray
}

/// Whether UTF-16 is big-endian and has a mark. Without one, markup shows as a zero in most second bytes.
fn utf16_form(bytes: &[u8]) -> Option<(bool, bool)> {
    match bytes {
        [0xFF, 0xFE, ..] => return Some((false, true)),
        [0xFE, 0xFF, ..] => return Some((true, true)),
        _ if !bytes.len().is_multiple_of(2) => return None,
        _ => {}
    }
    let sample = &bytes[..bytes.len().min(256)];
    let mostly_zero =
        |first: usize| sample.iter().skip(first).step_by(2).filter(|&&byte| byte == 0).count() * 4 > sample.len();
    [true, false]
        .into_iter()
        .find(|&big_endian| mostly_zero(usize::from(!big_endian)))
        .map(|big_endian| (big_endian, false))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn reads_files_as_people_save_them() {
        let text = "<p>café €</p>";
        let little: Vec<u8> = text.encode_utf16().flat_map(u16::to_le_bytes).collect();
        let big: Vec<u8> = text.encode_utf16().flat_map(u16::to_be_bytes).collect();
        for (bytes, encoding) in [
            (text.as_bytes().to_vec(), Encoding::Utf8),
            ([b"\xEF\xBB\xBF", text.as_bytes()].concat(), Encoding::Utf8WithMark),
            ([&[0xFF, 0xFE], &little[..]].concat(), Encoding::Utf16 { big_endian: false, mark: true }),
            ([&[0xFE, 0xFF], &big[..]].concat(), Encoding::Utf16 { big_endian: true, mark: true }),
            (little, Encoding::Utf16 { big_endian: false, mark: false }),
            (big, Encoding::Utf16 { big_endian: true, mark: false }),
            (b"<p>caf\xE9 \x80</p>".to_vec(), Encoding::Windows1252),
        ] {
            assert_eq!(encode(text, encoding).as_ref(), Ok(&bytes));
            assert_eq!(decode(bytes), Ok((text.to_owned(), encoding)));
        }
    }

    #[test]
    fn every_byte_of_windows_1252_is_written_back_and_no_other_character() {
        for bytes in [(1..=255).collect(), b"\xE9abc".to_vec(), b"abc\xE9".to_vec(), b"\xABCAF\xC9\xBB".to_vec()] {
            let (text, encoding) = decode(bytes.clone()).unwrap();
            assert_eq!(encode(&text, encoding), Ok(bytes));
        }
        assert_eq!(encode("ascii", Encoding::Windows1252), Ok(b"ascii".to_vec()));
        assert_eq!(encode("éł", Encoding::Windows1252), Err(EncodeError('ł')));
    }

    #[test]
    fn refuses_what_is_not_text() {
        assert_eq!(decode(b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR".to_vec()), Err(DecodeError::Binary));
        assert_eq!(decode(vec![0xFF, 0xFE, 0x00, 0xD8]), Err(DecodeError::BrokenUtf16));
        assert_eq!(decode(b"\xEF\xBB\xBFa\r\n\xE9".to_vec()), Err(DecodeError::BrokenUtf8 { line: 2 }));
        assert_eq!(decode(["é€\n\n".as_bytes(), b"\xE9"].concat()), Err(DecodeError::BrokenUtf8 { line: 3 }));
        assert_eq!(decode(vec![b'a'; MAX_FILE_BYTES + 1]), Err(DecodeError::TooLarge));
    }
}
