//! zstd, xz and bzip2.

use crate::support::*;
use crate::writers::{bzip2, gzip, npy, xz, xz_with_dictionary, zstd};

type Compress = fn(&[u8]) -> Vec<u8>;

const KINDS: [(&str, Compress); 3] = [("zstd", zstd), ("xz", xz), ("bzip2", bzip2)];
const SKIPPABLE_FRAME: &[u8] = b"\x50\x2a\x4d\x18\x04\0\0\0size";

fn text() -> Vec<u8> {
    table("id,a,b", 20, |i| format!("m{i:02},{},{}", i % 10, i * i)).into_bytes()
}

fn digest(file: impl AsRef<[u8]>) -> String {
    alone(file).x.digest()
}

#[test]
fn each_compression_is_told_by_the_content_and_named() {
    let (text, array) = (text(), npy("|u1", false, "(3, 2)", &[0, 1, 2, 3, 4, 5]));
    for (name, compress) in KINDS {
        assert_eq!(digest(compress(&text)), digest(&text));
        assert_eq!(digest(gzip(&compress(&text))), digest(&text));
        assert_eq!(digest(compress(&array)), digest(&array));
        assert_mentions(&inspected(compress(&text)).unwrap()["description"].to_string(), &[name]);
        assert_mentions(&refusal_alone(compress(b"")), &["empty"]);
    }
    assert_eq!(alone("BZh9,a\nm1,1\nm2,2\nm3,4\n").ids.len(), 3);
}

#[test]
fn streams_one_after_another_are_all_read() {
    let text = text();
    for (_, compress) in KINDS {
        let pieces = text.chunks(50).chain([&b""[..]]);
        assert_eq!(digest(pieces.flat_map(compress).collect::<Vec<_>>()), digest(&text));
    }
    let frames = text.chunks(50).flat_map(|piece| [SKIPPABLE_FRAME, &zstd(piece)].concat());
    assert_eq!(digest([&frames.collect::<Vec<_>>(), SKIPPABLE_FRAME].concat()), digest(&text));
}

#[test]
fn a_stream_that_is_cut_anywhere_is_refused() {
    let text = text();
    for (name, compress) in KINDS {
        let first = compress(&text[..100]);
        let whole = [first.clone(), compress(&text[100..])].concat();
        for end in (10..whole.len()).filter(|&end| end != first.len()) {
            assert_mentions(&refusal_alone(&whole[..end]), &["truncated", name]);
        }
    }
    let cut = [&zstd(&text), &SKIPPABLE_FRAME[..10]].concat();
    assert_mentions(&refusal_alone(cut), &["truncated"]);
}

#[test]
fn a_changed_bit_never_changes_the_values() {
    let (text, expected) = (text(), digest(text()));
    for (name, compress) in KINDS {
        let whole = compress(&text);
        for at in 10..whole.len() {
            let mut damaged = whole.clone();
            damaged[at] ^= 1 << (at % 8);
            match try_alone(damaged) {
                Ok(read) => assert_eq!(read.x.digest(), expected, "{name}, byte {at}"),
                Err(message) => assert_mentions(&message, &["damaged"]),
            }
        }
    }
}

#[test]
fn a_header_that_asks_for_gigabytes_is_refused() {
    let mut frame = zstd(&text());
    // The window's exponent, from 2¹⁰.
    frame[5] = 21 << 3;
    for file in [frame, xz_with_dictionary(&text(), 38)] {
        assert_mentions(&refusal_alone(file), &["window", "128 MiB", "pipe"]);
    }
}
