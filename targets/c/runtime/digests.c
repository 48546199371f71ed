// SHA-256 (FIPS 180-4) and HMAC (RFC 2104).
enum { BLOCK_BYTES = 64, DIGEST_BYTES = 32 };

static const uint32_t FIRST_STATE[8] = {
  0x6a09e667, 0xbb67ae85, 0x3c6ef372, 0xa54ff53a, 0x510e527f, 0x9b05688c, 0x1f83d9ab, 0x5be0cd19,
};

static const uint32_t ROUND_CONSTANTS[64] = {
  0x428a2f98, 0x71374491, 0xb5c0fbcf, 0xe9b5dba5, 0x3956c25b, 0x59f111f1, 0x923f82a4, 0xab1c5ed5,
  0xd807aa98, 0x12835b01, 0x243185be, 0x550c7dc3, 0x72be5d74, 0x80deb1fe, 0x9bdc06a7, 0xc19bf174,
  0xe49b69c1, 0xefbe4786, 0x0fc19dc6, 0x240ca1cc, 0x2de92c6f, 0x4a7484aa, 0x5cb0a9dc, 0x76f988da,
  0x983e5152, 0xa831c66d, 0xb00327c8, 0xbf597fc7, 0xc6e00bf3, 0xd5a79147, 0x06ca6351, 0x14292967,
  0x27b70a85, 0x2e1b2138, 0x4d2c6dfc, 0x53380d13, 0x650a7354, 0x766a0abb, 0x81c2c92e, 0x92722c85,
  0xa2bfe8a1, 0xa81a664b, 0xc24b8b70, 0xc76c51a3, 0xd192e819, 0xd6990624, 0xf40e3585, 0x106aa070,
  0x19a4c116, 0x1e376c08, 0x2748774c, 0x34b0bcb5, 0x391c0cb3, 0x4ed8aa4a, 0x5b9cca4f, 0x682e6ff3,
  0x748f82ee, 0x78a5636f, 0x84c87814, 0x8cc70208, 0x90befffa, 0xa4506ceb, 0xbef9a3f7, 0xc67178f2,
};

INLINE uint32_t rotate(uint32_t word, int count) { return word >> count | word << (32 - count); }

static void absorb(uint32_t state[8], const unsigned char *block) {
  uint32_t w[64];
  for (int at = 0; at < 16; at++, block += 4) w[at] = (uint32_t)block[0] << 24 | block[1] << 16 | block[2] << 8 | block[3];
  for (int at = 16; at < 64; at++) {
    uint32_t early = w[at - 15], late = w[at - 2];
    w[at] = w[at - 16] + (rotate(early, 7) ^ rotate(early, 18) ^ early >> 3) + w[at - 7] +
            (rotate(late, 17) ^ rotate(late, 19) ^ late >> 10);
  }
  uint32_t a = state[0], b = state[1], c = state[2], d = state[3], e = state[4], f = state[5], g = state[6], h = state[7];
  for (int at = 0; at < 64; at++) {
    uint32_t first = h + (rotate(e, 6) ^ rotate(e, 11) ^ rotate(e, 25)) + ((e & f) ^ (~e & g)) + ROUND_CONSTANTS[at] + w[at];
    uint32_t second = (rotate(a, 2) ^ rotate(a, 13) ^ rotate(a, 22)) + ((a & b) ^ (a & c) ^ (b & c));
    h = g, g = f, f = e, e = d + first, d = c, c = b, b = a, a = first + second;
  }
  state[0] += a, state[1] += b, state[2] += c, state[3] += d, state[4] += e, state[5] += f, state[6] += g, state[7] += h;
}

// Replaces the bytes with their digest.
static void digest(Buffer *buffer) {
  uint64_t bits = (uint64_t)buffer->count * 8;
  size_t padding = BLOCK_BYTES - (buffer->count + 8) % BLOCK_BYTES + 8;
  unsigned char *end = memset(room_in(buffer, padding), 0, padding);
  end[0] = 0x80;
  for (int at = 0; at < 8; at++) end[padding - 1 - at] = (unsigned char)(bits >> at * 8);
  uint32_t state[8];
  memcpy(state, FIRST_STATE, sizeof state);
  for (size_t at = 0; at < buffer->count + padding; at += BLOCK_BYTES) absorb(state, buffer->bytes + at);
  for (int at = 0; at < DIGEST_BYTES; at++) buffer->bytes[at] = (unsigned char)(state[at / 4] >> (24 - at % 4 * 8));
  buffer->count = DIGEST_BYTES;
}

// Frees the buffer.
static Value hex_digest(Buffer *buffer) {
  char hex[DIGEST_BYTES * 2];
  digest(buffer);
  for (size_t at = 0; at < sizeof hex; at++) hex[at] = "0123456789abcdef"[buffer->bytes[at / 2] >> (at % 2 ? 0 : 4) & 15];
  free_buffer(buffer);
  return from_ascii(hex, sizeof hex);
}

static Value mc48_hash(Value s) {
  Buffer buffer = utf8_of(s.text);
  return hex_digest(&buffer);
}

static Buffer padded_key(const Buffer *key, unsigned char pad) {
  Buffer block = {0};
  room_in(&block, BLOCK_BYTES);
  for (size_t at = 0; at < BLOCK_BYTES; at++) block.bytes[block.count++] = (at < key->count ? key->bytes[at] : 0) ^ pad;
  return block;
}

static Value mc49_hmac(Value secret, Value s) {
  Buffer key = utf8_of(secret.text);
  if (key.count > BLOCK_BYTES) digest(&key);
  Buffer inner = padded_key(&key, 0x36), outer = padded_key(&key, 0x5C);
  add_text(&inner, s.text);
  digest(&inner);
  add_bytes(&outer, inner.bytes, inner.count);
  free_buffer(&key);
  free_buffer(&inner);
  return hex_digest(&outer);
}
