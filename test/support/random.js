// Seeded data for tests, test vectors, the fuzzer and the benchmarks. It imports nothing, so all of them can load it.

/** A generator (xorshift32) of whole numbers from 0 up to, but not including, the bound that it is called with. */
export function seededRandom(seed) {
  let state = Math.imul(seed + 1, 0x9e3779b1) || 1;
  return (bound) => {
    state ^= state << 13;
    state ^= state >>> 17;
    state ^= state << 5;
    return Math.floor(((state >>> 0) / 2 ** 32) * bound);
  };
}

export function randomBytes(length, seed = 1) {
  const random = seededRandom(seed);
  return new Uint8Array(length).map(() => random(256));
}

/** Words of a made-up language, some far more common than others. */
export function proseBytes(length, seed = 1) {
  const letter = seededRandom(0);
  const words = Array.from({ length: 500 }, () =>
    Array.from({ length: 1 + letter(9) }, () => 0x61 + letter(1 + letter(26))).concat(0x20),
  );
  const random = seededRandom(seed);
  const bytes = new Uint8Array(length + 16);
  for (let at = 0; at < length; ) {
    const word = words[random(1 + random(words.length))];
    bytes.set(word, at);
    at += word.length;
  }
  return bytes.slice(0, length);
}

/** Noise, skewed bytes, and copies of every length and distance: something for each path of a decompressor. */
export function mixedBytes(length, seed = 1) {
  const random = seededRandom(seed);
  const bytes = new Uint8Array(length);
  for (let at = 0; at < length; ) {
    const kind = at === 0 ? 0 : random(10);
    const distance = 1 + random(Math.min(at, 2 ** (1 + random(24))));
    const end = Math.min(at + 1 + random(2 ** (2 + random(kind < 3 ? 6 : 11))), length);
    for (; at < end; at++)
      bytes[at] = kind === 0 ? random(256) : kind < 3 ? random(1 + random(40)) : bytes[at - distance];
  }
  return bytes;
}

const CODE_POINT_RANGES = [
  [0, 0x80],
  [0x80, 0x800],
  [0x800, 0xd800],
  [0xd800, 0xe000],
  [0xe000, 0x10000],
  [0x10000, 0x110000],
];

/** About `length` code units, in runs of each length of UTF-8 and of lone surrogates. */
export function randomText(length, seed = 1) {
  const random = seededRandom(seed);
  let text = "";
  while (text.length < length) {
    const [first, end] = CODE_POINT_RANGES[random(CODE_POINT_RANGES.length)];
    for (let run = 1 + random(2 ** random(7)); run > 0 && text.length < length; run--)
      text += String.fromCodePoint(first + random(end - first));
  }
  return text;
}
