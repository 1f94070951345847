//! The key ring: what seals stored secrets, chains events and signs forms.
//!
//! A ring is a list of random strings, newest first. Every purpose gets its own key from each
//! by HKDF-SHA-256. The ring lives in a file or the environment, never in the database.

use std::path::Path;

use anyhow::{Context, anyhow, bail, ensure};
use chacha20poly1305::aead::{Aead, KeyInit, Payload};
use chacha20poly1305::{XChaCha20Poly1305, XNonce};
use hkdf::Hkdf;
use hmac::{Hmac, Mac};
use sha2::Sha256;

use crate::private_file;
use crate::secret::{Token, random};

const SHORTEST_KEY: usize = 32;
const NONCE_BYTES: usize = 24;

#[derive(Clone)]
pub struct Ring {
    current: Key,
    older: Vec<Key>,
}

#[derive(Clone)]
pub struct Key {
    pub id: String,
    source: Hkdf<Sha256>,
}

impl Ring {
    /// Keys are separated by commas or line ends. A line that starts with `#` is a comment.
    pub fn parse(text: &str) -> anyhow::Result<Self> {
        let mut keys = text
            .trim_start_matches('\u{feff}')
            .lines()
            .filter(|line| !line.trim_start().starts_with('#'))
            .flat_map(|line| line.split(','))
            .map(str::trim)
            .filter(|key| !key.is_empty())
            .map(Key::new);
        let Some(current) = keys.next() else { bail!("it holds no key") };
        Ok(Self { current: current?, older: keys.collect::<anyhow::Result<_>>()? })
    }

    pub fn create_file(path: &Path) -> anyhow::Result<()> {
        let content = format!(
            "# Portico's keys, newest first. Back this file up: the database needs it.\n{}\n",
            Token::generate()?.expose()
        );
        private_file::create_if_missing(path, content.as_bytes())
            .with_context(|| format!("cannot create the key file {}", path.display()))
    }

    pub fn read_file(path: &Path) -> anyhow::Result<Self> {
        std::fs::read_to_string(path)
            .map_err(anyhow::Error::from)
            .and_then(|text| Self::parse(&text))
            .with_context(|| format!("cannot use the key file {}", path.display()))
    }

    /// The key for whatever is sealed or chained from now on.
    pub fn current(&self) -> &Key {
        &self.current
    }

    /// The oldest key, which old events keep in the ring for good. What it signs, such as
    /// cookies, therefore survives the arrival of a new key.
    pub fn lasting(&self) -> &Key {
        self.older.last().unwrap_or(&self.current)
    }

    pub fn named(&self, id: &str) -> anyhow::Result<&Key> {
        std::iter::once(&self.current)
            .chain(&self.older)
            .find(|key| key.id == id)
            .with_context(|| format!("key {id} is not in the ring"))
    }
}

impl Key {
    fn new(text: &str) -> anyhow::Result<Self> {
        ensure!(
            text.len() >= SHORTEST_KEY,
            "each key must be at least {SHORTEST_KEY} random characters, as from `openssl rand -base64 32`"
        );
        let mut key =
            Self { id: String::new(), source: Hkdf::new(Some(b"portico"), text.as_bytes()) };
        key.id = hex::encode(key.derive::<8>("name")?);
        Ok(key)
    }

    pub fn derive<const N: usize>(&self, purpose: &str) -> anyhow::Result<[u8; N]> {
        let mut key = [0; N];
        self.source.expand(purpose.as_bytes(), &mut key).map_err(|error| anyhow!("{error}"))?;
        Ok(key)
    }

    pub fn sign(&self, purpose: &str, parts: &[&[u8]]) -> anyhow::Result<Vec<u8>> {
        Ok(self.mac(purpose, parts)?.finalize().into_bytes().to_vec())
    }

    /// Compares in constant time.
    pub fn signed(&self, purpose: &str, parts: &[&[u8]], signature: &[u8]) -> bool {
        self.mac(purpose, parts).is_ok_and(|mac| mac.verify_slice(signature).is_ok())
    }

    fn mac(&self, purpose: &str, parts: &[&[u8]]) -> anyhow::Result<Hmac<Sha256>> {
        let mut mac = Hmac::<Sha256>::new_from_slice(&self.derive::<32>(purpose)?)?;
        for part in parts {
            // With the lengths, no two lists of parts run together into the same bytes.
            mac.update(&(part.len() as u64).to_be_bytes());
            mac.update(part);
        }
        Ok(mac)
    }

    /// Encrypts `content` so that it opens only for the same `owner`, such as the row it is in.
    pub fn seal(&self, owner: &[u8], content: &[u8]) -> anyhow::Result<Vec<u8>> {
        let nonce = random::<NONCE_BYTES>()?;
        let sealed = self
            .cipher()?
            .encrypt(&XNonce::from(nonce), Payload { msg: content, aad: owner })
            .map_err(|_| anyhow!("cannot seal"))?;
        Ok([nonce.as_slice(), &sealed].concat())
    }

    pub fn open(&self, owner: &[u8], sealed: &[u8]) -> anyhow::Result<Vec<u8>> {
        let (nonce, msg) = sealed.split_first_chunk::<NONCE_BYTES>().context("it is cut short")?;
        self.cipher()?
            .decrypt(&XNonce::from(*nonce), Payload { msg, aad: owner })
            .map_err(|_| anyhow!("the sealed value was changed, or belongs elsewhere"))
    }

    fn cipher(&self) -> anyhow::Result<XChaCha20Poly1305> {
        Ok(XChaCha20Poly1305::new(&self.derive::<32>("seal")?.into()))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const OLD: &str = "an old key that is of sufficient length";
    const NEW: &str = "a newer key that is of sufficient length";

    #[test]
    fn a_sealed_value_opens_only_for_its_owner_and_key() {
        let old = Ring::parse(OLD).unwrap();
        let sealed = old.current().seal(b"row 1", b"content").unwrap();
        let ring = Ring::parse(&format!("{NEW}, {OLD}")).unwrap();
        let key = ring.named(&old.current().id).unwrap();
        assert_eq!(key.open(b"row 1", &sealed).unwrap(), b"content");
        assert!(key.open(b"row 2", &sealed).is_err());
        assert!(ring.current().open(b"row 1", &sealed).is_err());
        assert_eq!(ring.lasting().id, key.id);
    }

    #[test]
    fn a_signature_covers_its_purpose_and_where_parts_divide() {
        let ring = Ring::parse(NEW).unwrap();
        let signature = ring.current().sign("form", &[b"ab", b"c"]).unwrap();
        assert!(ring.current().signed("form", &[b"ab", b"c"], &signature));
        assert!(!ring.current().signed("form", &[b"a", b"bc"], &signature));
        assert!(!ring.current().signed("event", &[b"ab", b"c"], &signature));
    }
}
