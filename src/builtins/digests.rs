//! Cryptographic digests of text.

use super::arguments::{one_of, outside, word};
use super::entry::{TableEntry, undoable};
use super::text::{Wanted, deliver};
use crate::engine::Engine;
use crate::prolog::Quotes;
use crate::term::control::Steps;
use crate::term::{Cell, Fallible, Fault};
use sha2::Digest;
use std::borrow::Cow;

pub const TABLE: &[TableEntry] = &[
    // `'$digest'(Algorithm, Encoding, Data, Form, -Digest)`. The form is `hex` or `bytes`.
    undoable("$digest", 5).on_engine(|engine, a| {
        let digest = (algorithm(engine, a[0])?.digest)(&[&bytes(engine, a[1], a[2])?]);
        deliver_digest(engine, &digest, a[3], a[4])
    }),
    // `'$hmac'(Algorithm, Encoding, Key, Data, Form, -Digest)`.
    undoable("$hmac", 6).on_engine(|engine, a| {
        let digest = algorithm(engine, a[0])?.hmac(&bytes(engine, a[1], a[2])?, &bytes(engine, a[1], a[3])?);
        deliver_digest(engine, &digest, a[4], a[5])
    }),
];

struct Algorithm {
    /// Takes the data in parts.
    digest: fn(&[&[u8]]) -> Vec<u8>,
    block_bytes: usize,
}

impl Algorithm {
    fn of<D: Digest>(block_bytes: usize) -> Algorithm {
        let digest = |parts: &[&[u8]]| {
            let (mut state, mut steps) = (D::new(), Steps::default());
            for chunk in parts.iter().flat_map(|part| part.chunks(1024)) {
                steps.step();
                state.update(chunk);
            }
            state.finalize().to_vec()
        };
        Algorithm { digest, block_bytes }
    }

    /// As RFC 2104 defines it.
    fn hmac(&self, key: &[u8], data: &[u8]) -> Vec<u8> {
        let mut key = if key.len() > self.block_bytes { (self.digest)(&[key]) } else { key.to_vec() };
        key.resize(self.block_bytes, 0);
        let masked = |mask: u8| Vec::from_iter(key.iter().map(|byte| byte ^ mask));
        (self.digest)(&[&masked(0x5c), &(self.digest)(&[&masked(0x36), data])])
    }
}

fn algorithm(engine: &Engine, name: Cell) -> Fallible<Algorithm> {
    Ok(match word(engine, name)? {
        "md5" => Algorithm::of::<md5::Md5>(64),
        "sha1" => Algorithm::of::<sha1::Sha1>(64),
        "sha224" => Algorithm::of::<sha2::Sha224>(64),
        "sha256" => Algorithm::of::<sha2::Sha256>(64),
        "sha384" => Algorithm::of::<sha2::Sha384>(128),
        "sha512" => Algorithm::of::<sha2::Sha512>(128),
        "sha512_256" => Algorithm::of::<sha2::Sha512_256>(128),
        _ => return outside("algorithm", name),
    })
}

fn bytes(engine: &Engine, encoding: Cell, data: Cell) -> Fallible<Cow<'_, [u8]>> {
    match (one_of(engine, encoding, &["utf8", "octet"]), Wanted::TEXT.of(engine, data)?.into_cow()) {
        (None, _) => outside("encoding", encoding),
        (Some("utf8"), Cow::Borrowed(text)) => Ok(text.as_bytes().into()),
        (Some("utf8"), Cow::Owned(text)) => Ok(text.into_bytes().into()),
        (_, text) => {
            let bytes: Result<_, _> = text.chars().map(u8::try_from).collect();
            Ok(bytes.map_err(|_| Fault::Representation("encoding"))?)
        }
    }
}

fn deliver_digest(engine: &mut Engine, digest: &[u8], form: Cell, result: Cell) -> Fallible<bool> {
    if word(engine, form)? == "bytes" {
        let bytes = engine.heap.list_onto(digest.iter().map(|&byte| Cell::int(byte.into())), Cell::NIL);
        return Ok(engine.unify(result, bytes));
    }
    deliver(engine, Quotes::Atom, &hexadecimal(digest), result)
}

pub fn hexadecimal(digest: &[u8]) -> String {
    let digits = digest.iter().flat_map(|byte| [byte >> 4, byte & 15]);
    digits.filter_map(|digit| char::from_digit(digit.into(), 16)).collect()
}
