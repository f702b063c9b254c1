//! The calls of a bounded model checker, which holds two multiply-accumulate units against each other.
//!
//! In each cycle, both take the same two words and set their register r to (r xor a) * b + a. One swaps
//! the factors. After each cycle the checker asks whether each half of the registers can differ, which it
//! cannot, and now and then whether a register can hold all ones, which it can.

use ratchet_tests::formula::line;

const CYCLES: usize = 600;
const WIDTH: usize = 4;
const CYCLES_PER_COVER: usize = 25;
const FALSE: i32 = 1;

type Word = Vec<i32>;

struct Circuit {
    script: String,
    variables: i32,
}

/// A script for `Driver`.
pub fn script() -> String {
    let mut circuit = Circuit { script: String::new(), variables: FALSE };
    circuit.say('i', &[-FALSE]);
    let (mut first, mut second) = (vec![FALSE; WIDTH], vec![FALSE; WIDTH]);
    for cycle in 1..=CYCLES {
        let [a, b] = [(); 2].map(|()| Word::from_iter((0..WIDTH).map(|_| circuit.fresh())));
        let factors = [&first, &second].map(|register| circuit.xor_words(register, &a));
        first = circuit.multiply_add(&factors[0], &b, &a);
        second = circuit.multiply_add(&b, &factors[1], &a);
        let differences = circuit.xor_words(&first, &second);
        for half in differences.chunks(WIDTH / 2) {
            let are_equal = half.iter().fold(-FALSE, |all, bit| circuit.and(all, -bit));
            circuit.say('q', &[-are_equal]);
            circuit.say('i', &[are_equal]);
        }
        if cycle % CYCLES_PER_COVER == 0 {
            circuit.say('q', &first);
        }
    }
    circuit.script
}

impl Circuit {
    fn say(&mut self, letter: char, literals: &[i32]) {
        self.script += &format!("{letter} {}", line(literals));
    }

    fn fresh(&mut self) -> i32 {
        self.variables += 1;
        self.variables
    }

    fn and(&mut self, x: i32, y: i32) -> i32 {
        let out = self.fresh();
        for clause in [&[-out, x][..], &[-out, y], &[out, -x, -y]] {
            self.say('i', clause);
        }
        out
    }

    fn xor(&mut self, x: i32, y: i32) -> i32 {
        let out = self.fresh();
        for clause in [[-out, x, y], [-out, -x, -y], [out, -x, y], [out, x, -y]] {
            self.say('i', &clause);
        }
        out
    }

    fn xor_words(&mut self, x: &Word, y: &Word) -> Word {
        x.iter().zip(y).map(|(x, y)| self.xor(*x, *y)).collect()
    }

    /// x * y + z, by one row of full adders for each bit of y.
    fn multiply_add(&mut self, x: &Word, y: &Word, z: &Word) -> Word {
        let mut sum = z.clone();
        for row in 0..WIDTH {
            let mut carry = FALSE;
            for column in row..WIDTH {
                let product = self.and(x[column - row], y[row]);
                let half = self.xor(sum[column], product);
                let carries = [self.and(sum[column], product), self.and(half, carry)];
                sum[column] = self.xor(half, carry);
                carry = -self.and(-carries[0], -carries[1]);
            }
        }
        sum
    }
}
