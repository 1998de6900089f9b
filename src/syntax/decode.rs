//! Bytes, as editors and shells save them, to text with `\n` line ends.

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

#[derive(Debug, PartialEq, Eq, thiserror::Error, miette::Diagnostic)]
pub enum DecodeError {
    #[error("this is not a text file")]
    #[diagnostic(help("save it as plain text in UTF-8"))]
    Binary,
    #[error("the file starts as {0}, but is damaged or cut short")]
    #[diagnostic(help("save it again as plain text in UTF-8"))]
    Damaged(&'static str),
}

/// Reads UTF-8 and UTF-16, with or without a byte-order mark, and otherwise Windows-1252.
/// A stray byte in UTF-8 becomes U+FFFD, which does no harm in a comment and is pointed out elsewhere.
pub fn decode(bytes: &[u8]) -> Result<String, DecodeError> {
    let (encoding, body) = match Encoding::for_bom(bytes) {
        Some((encoding, mark)) => (encoding, &bytes[mark..]),
        None => (guess(bytes)?, bytes),
    };
    let (text, is_damaged) = encoding.decode_without_bom_handling(body);
    if is_damaged && encoding != UTF_8 {
        return Err(DecodeError::Damaged(encoding.name()));
    }
    if text.contains('\0') {
        return Err(DecodeError::Binary);
    }
    Ok(if text.contains('\r') {
        text.replace("\r\n", "\n").replace('\r', "\n")
    } else {
        text.into_owned()
    })
}

/// Guesses the encoding of a file with no byte-order mark. Text has zero bytes only in UTF-16,
/// where each ASCII character has one on the same side.
fn guess(bytes: &[u8]) -> Result<&'static Encoding, DecodeError> {
    if !bytes.contains(&0) {
        return Ok(if is_mostly_utf8(bytes) { UTF_8 } else { WINDOWS_1252 });
    }
    let zeros = |side| bytes.iter().skip(side).step_by(2).filter(|&&byte| byte == 0).count();
    let (even, odd) = (zeros(0), zeros(1));
    if even.max(odd) * 16 < bytes.len() {
        return Err(DecodeError::Binary);
    }
    Ok(if even > odd { UTF_16BE } else { UTF_16LE })
}

/// Whether at least three quarters of the non-ASCII bytes form valid UTF-8. In Windows-1252 they
/// seldom do, though `Ä†` does.
fn is_mostly_utf8(bytes: &[u8]) -> bool {
    let (mut valid, mut stray) = (0, 0);
    for chunk in bytes.utf8_chunks() {
        valid += chunk.valid().bytes().filter(|byte| !byte.is_ascii()).count();
        stray += chunk.invalid().len();
    }
    valid >= 3 * stray
}

#[cfg(test)]
mod tests {
    use super::*;

    const TEXT: &str = "given Ä;\ntheorem t: Ä† = Ä·Ä;\n";

    #[test]
    fn every_encoding_gives_the_same_text() {
        for line_end in ["\n", "\r\n", "\r"] {
            let plain = TEXT.replace('\n', line_end);
            let mut saved = vec![WINDOWS_1252.encode(&plain).0.into_owned()];
            for text in [format!("\u{feff}{plain}"), plain] {
                saved.push(text.encode_utf16().flat_map(u16::to_le_bytes).collect());
                saved.push(text.encode_utf16().flat_map(u16::to_be_bytes).collect());
                saved.push(text.into_bytes());
            }
            for bytes in saved {
                assert_eq!(decode(&bytes).as_deref(), Ok(TEXT), "{bytes:?}");
            }
        }
        assert_eq!(decode(b"").as_deref(), Ok(""));
    }

    #[test]
    fn what_is_not_text_is_refused() {
        assert_eq!(decode(b"\x7fELF\x02\x01\x01\0\0\0\0\0"), Err(DecodeError::Binary));
        assert_eq!(decode(b"forall A. A = A and\0 A = A"), Err(DecodeError::Binary));
        assert_eq!(decode(b"\xff\xfeA\0B"), Err(DecodeError::Damaged("UTF-16LE")));
    }

    #[test]
    fn a_stray_byte_spoils_only_itself() {
        assert_eq!(decode(b"A\xe2\x80\xa0 # \xff").as_deref(), Ok("A† # \u{fffd}"));
        assert_eq!(decode(b"\xef\xbb\xbfA\xff").as_deref(), Ok("A\u{fffd}"));
    }
}
