// What the programs in consumer/ must give for examples/sample.tar.zst, wherever they run.
const TAR_SIZE = 30_720;

export const SMOKE_RESULTS = {
  openArchive: { wheel: "undershot", diameterMetres: 4.2, paddles: 16 },
  zstd: 12,
  toTransformStream: TAR_SIZE,
  truncated: "TRUNCATED",
  gzip: "Mühle 水車",
  xz: "mill",
  bzip2: "race",
  zip: "wheelwheelwheelwheel",
  zstdWriting: "sluice sluice sluice ",
  tar: "a.txt",
  http: "mill",
  text: [0x6c, 0x34],
};

export const MAIN_RESULTS = {
  ...SMOKE_RESULTS,
  extract: "Der Mühlgraben führt das Wasser zum Rad.\n",
  packDirectory: 8,
  toNodeTransform: TAR_SIZE,
};
