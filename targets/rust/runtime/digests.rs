// SHA-256 (FIPS 180-4) and HMAC (RFC 2104), which Rust's standard library lacks.
/// The first 32 bits of the fraction of a root of each of the first primes.
const fn root_fractions<const COUNT: usize>(degree: u32) -> [u32; COUNT] {
    let mut found = [0; COUNT];
    let (mut count, mut candidate) = (0, 1u128);
    while count < COUNT {
        candidate += 1;
        let mut divisor = 2;
        while candidate % divisor != 0 {
            divisor += 1;
        }
        if divisor < candidate {
            continue;
        }
        let (mut root, mut bit) = (0u128, 1 << 36);
        while bit > 0 {
            if (root | bit).pow(degree) <= candidate << (32 * degree) {
                root |= bit;
            }
            bit >>= 1;
        }
        found[count] = root as u32;
        count += 1;
    }
    found
}

const INITIAL_HASH: [u32; 8] = root_fractions(2);
const ROUND_CONSTANTS: [u32; 64] = root_fractions(3);
const BLOCK_BYTES: usize = 64;

fn compress(hash: &mut [u32; 8], block: &[u8]) {
    let mix = |x: u32, a: u32, b: u32| x.rotate_right(a) ^ x.rotate_right(b);
    let sum = |terms: &[u32]| terms.iter().fold(0u32, |total, term| total.wrapping_add(*term));
    let mut words = [0; 64];
    for (word, bytes) in words.iter_mut().zip(block.chunks(4)) {
        *word = u32::from_be_bytes([bytes[0], bytes[1], bytes[2], bytes[3]]);
    }
    for at in 16..64 {
        let (x, y) = (words[at - 15], words[at - 2]);
        words[at] = sum(&[words[at - 16], mix(x, 7, 18) ^ x >> 3, words[at - 7], mix(y, 17, 19) ^ y >> 10]);
    }
    let mut state = *hash;
    for (word, constant) in words.into_iter().zip(ROUND_CONSTANTS) {
        let [a, b, c, d, e, f, g, h] = state;
        let first = sum(&[h, mix(e, 6, 11) ^ e.rotate_right(25), e & f ^ !e & g, constant, word]);
        let second = sum(&[mix(a, 2, 13) ^ a.rotate_right(22), a & b ^ a & c ^ b & c]);
        state = [first.wrapping_add(second), a, b, c, d.wrapping_add(first), e, f, g];
    }
    hash.iter_mut().zip(state).for_each(|(word, added)| *word = word.wrapping_add(added));
}

fn sha256(mut data: Vec<u8>) -> Vec<u8> {
    let bits = data.len() as u64 * 8;
    data.push(0x80);
    data.resize((data.len() + 8).next_multiple_of(BLOCK_BYTES) - 8, 0);
    data.extend(bits.to_be_bytes());
    let mut hash = INITIAL_HASH;
    data.chunks(BLOCK_BYTES).for_each(|block| compress(&mut hash, block));
    hash.into_iter().flat_map(u32::to_be_bytes).collect()
}

fn hmac(key: Vec<u8>, data: Vec<u8>) -> Vec<u8> {
    let mut key = if key.len() > BLOCK_BYTES { sha256(key) } else { key };
    key.resize(BLOCK_BYTES, 0);
    let keyed = |pad: u8, rest: Vec<u8>| sha256(key.iter().map(|each| each ^ pad).chain(rest).collect());
    keyed(0x5c, keyed(0x36, data))
}

fn hex(bytes: Vec<u8>) -> Value {
    text(&bytes.iter().map(|each| format!("{each:02x}")).collect::<String>())
}

operations! {
    mc48_hash(s) => hex(sha256(s.string().into()));
    mc49_hmac(key, s) => hex(hmac(key.string().into(), s.string().into()));
}
