//! The ids of LIDRUP. In binary they are doubled, as in LRAT, except by CaDiCaL 2.0 to 2.1.3.

use super::hints::{Encoding, TOO_LARGE, push_binary};
use super::scanner::Scanner;

const NO_ID: &str = "an id must be positive; a proof without ids (IDRUP) is for `ratchet check`";

#[derive(Default)]
pub struct IdReader {
    /// The first id tells: CaDiCaL starts at 1, and a doubled id is even.
    undoubled: Option<bool>,
}

impl IdReader {
    pub fn are_undoubled(&self) -> bool {
        self.undoubled == Some(true)
    }

    pub fn read_id(&mut self, scanner: &mut Scanner) -> Result<u64, String> {
        let is_binary = scanner.encoding == Encoding::Binary;
        let code = if is_binary { scanner.binary_number()? } else { scanner.number()? };
        match *self.undoubled.get_or_insert(is_binary && code % 2 == 1) {
            true if code > 0 => Ok(code),
            false if code > 0 && code % 2 == 0 => Ok(code / 2),
            _ => Err(NO_ID.into()),
        }
    }

    /// Copies a list of hints, in the form that `hints::decode` reads.
    pub fn copy_hints(
        &self,
        scanner: &mut Scanner,
        copy: &mut Vec<u8>,
    ) -> Result<Encoding, String> {
        if !self.are_undoubled() {
            return scanner.copy_list(copy);
        }
        self.read_undoubled(scanner, |id| push_binary(2 * id, copy))?;
        Ok(Encoding::Binary)
    }

    /// Hands on each id up to the next 0.
    pub fn read_undoubled(
        &self,
        scanner: &mut Scanner,
        mut take: impl FnMut(u64),
    ) -> Result<(), String> {
        loop {
            match scanner.binary_number()? {
                0 => return Ok(()),
                id if id <= u64::MAX / 2 => take(id),
                _ => return Err(TOO_LARGE.into()),
            }
        }
    }
}
