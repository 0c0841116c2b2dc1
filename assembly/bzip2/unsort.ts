// The inverse Burrows-Wheeler transform.
//
// A row's link leads to the row that ends with the byte before its own, so following the links from the origin spells
// the block backwards. Each step is a cache miss that waits for the last. To overlap them, every 512th row starts a
// piece, and many lanes each follow a piece up to the next start. The pieces are then joined in order.
//
// Whatever the input, the links are a permutation of the rows. So each walk comes to a start, no row is in two pieces,
// and the worst that a block can do is to leave all its rows to one walk.
import { INPUT, LINK_SIZE, MAX_BLOCK_LENGTH, SCRATCH } from "../../src/abi/bzip2";
import { LANES, LINK_BASES, NEXT_LINKS, PIECES } from "./state";

const LANE_COUNT: usize = 16;
/** A row is known by its link's distance from the origin's. The starts are the multiples of this. */
const START_SPACING: usize = 512 * LINK_SIZE;

/** Bytes that a lane wrote downwards from `end` to `start`, and the row at which it stopped. */
@unmanaged
class Piece {
  start: usize;
  end: usize;
  nextRow: usize;
}

/** A lane loads a link a whole round before it uses it, so that no more than one store ever waits for a miss. */
@unmanaged
class Lane {
  link: u32;
  piece: Piece;
}

const PIECE_SIZE: usize = 16;
const LANE_SIZE: usize = 8;
const LANES_END: usize = LANES + LANE_COUNT * LANE_SIZE;
/** When the starts run out, each lane may take one more piece, which is never joined. */
const MAX_PIECES: usize = (MAX_BLOCK_LENGTH * LINK_SIZE) / START_SPACING + 1 + LANE_COUNT;
if (LANES_END > PIECES || PIECES + MAX_PIECES * PIECE_SIZE > usize(INPUT)) ERROR("the pieces do not fit");

const JOINED: usize = SCRATCH;

class Row {
  @inline
  static isStart(row: usize): bool {
    return (row & (START_SPACING - 1)) === 0;
  }

  /** The piece of the start that is `offset` from the first link. */
  @inline
  static piece(offset: usize): Piece {
    return changetype<Piece>(PIECES + (offset / START_SPACING) * PIECE_SIZE);
  }

  /** Writes a link's byte, and gives the row of the byte before. */
  @inline
  static follow(link: u32, output: usize): usize {
    store<u8>(output, link >> 24);
    // Two more bits make the byte an offset. They are 0, since a count times LINK_SIZE is under 2 ** 22.
    return link + load<u32>(link >> 22, LINK_BASES);
  }
}

/** For each byte, what makes a row of its link: the rows of smaller bytes come first. */
function findBases(origin: usize): void {
  let row = 0 - origin;
  for (let byte: usize = 0; byte < 256; byte++) {
    const base = row - (byte << 24);
    store<u32>(4 * byte, base, LINK_BASES);
    row = base + load<u32>(4 * byte, NEXT_LINKS);
  }
}

/** A start past the last row takes that row's link, so that nothing outside the links is read. */
function beginPiece(lane: Lane, links: usize, size: usize, offset: usize, end: usize): void {
  const piece = Row.piece(offset);
  piece.end = end;
  lane.piece = piece;
  lane.link = load<u32>(links + min(offset, size - LINK_SIZE));
}

function endPiece(piece: Piece, start: usize, nextRow: usize): void {
  piece.start = start;
  piece.nextRow = nextRow;
}

/** Lets all lanes take a step in turn, for as long as each has a piece. So none writes more than its share. */
export function walkPieces(links: usize, size: usize, origin: usize): void {
  const share = size / (LINK_SIZE * LANE_COUNT) + 2;
  const originLink = links + origin;
  let nextStart = origin % START_SPACING;
  let firstOutput = JOINED + size / LINK_SIZE + share;
  for (let at = LANES, output = firstOutput; at < LANES_END; at += LANE_SIZE, output += share) {
    beginPiece(changetype<Lane>(at), links, size, nextStart, output);
    nextStart += START_SPACING;
  }
  while (nextStart < size + START_SPACING) {
    let output = --firstOutput;
    let at = LANES;
    do {
      const lane = changetype<Lane>(at);
      const row = Row.follow(lane.link, output);
      lane.link = load<u32>(originLink + row);
      if (Row.isStart(row)) {
        endPiece(lane.piece, output, row);
        beginPiece(lane, links, size, nextStart, output);
        nextStart += START_SPACING;
      }
      output += share;
      at += LANE_SIZE;
    } while (at < LANES_END);
  }
  for (let at = LANES, output = firstOutput - 1; at < LANES_END; at += LANE_SIZE, output += share) {
    const lane = changetype<Lane>(at);
    endPiece(lane.piece, output, Row.follow(lane.link, output));
  }
}

/** Goes from the origin back to it, by pieces and, where the lanes left off, by rows. Gives the number of bytes. */
function joinPieces(links: usize, length: usize, origin: usize): usize {
  let output = JOINED + length;
  let row: usize = 0;
  do {
    if (Row.isStart(row)) {
      const piece = Row.piece(origin + row);
      output -= piece.end - piece.start;
      memory.copy(output, piece.start, piece.end - piece.start);
      row = piece.nextRow;
    } else {
      row = Row.follow(load<u32>(links + origin + row), --output);
    }
  } while (row !== 0);
  return JOINED + length - output;
}

/** Replaces the `length` links at `links` with as many bytes: the rotation that was sorted into row `originRow`. */
export function unsort(links: usize, length: usize, originRow: usize): void {
  const origin = originRow * LINK_SIZE;
  findBases(origin);
  walkPieces(links, length * LINK_SIZE, origin);
  const period = joinPieces(links, length, origin);
  memory.copy(links, JOINED + length - period, period);
  // In a block that repeats itself, the links come back to the origin after one period.
  for (let done = period; done < length; done *= 2) memory.copy(links + done, links, min(done, length - done));
}
