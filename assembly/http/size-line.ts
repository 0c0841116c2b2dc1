// A chunk's first line (RFC 9112, 7.1 and 7.1.1), a byte at a time:
//   size *( BWS ";" BWS name [ BWS "=" BWS ( token / quoted-string ) ] ) CRLF
import { Flag, Status } from "../../src/abi/http";
import { STATE } from "../../src/abi/layout";
import { CR, Hex, Is, LF } from "./grammar";

/** What the next byte belongs to. */
export enum Stage {
  SizeStart,
  Size,
  AfterSize,
  BeforeName,
  Name,
  AfterName,
  BeforeValue,
  Token,
  Quoted,
  Escaped,
  ValueEnd,
  AfterValue,
  LineFeed,
  Data,
  DataReturn,
  DataLineFeed,
}

@unmanaged
class State {
  /** The chunk's size as far as it is read, and then how much of its data is left. */
  size: u64;
  stage: Stage;
  lineLength: u32;
  maxLineLength: u32;
  flags: Flag;
  hasExtensions: bool;
}

export const state = changetype<State>(STATE);

const SEMICOLON: u32 = 0x3b;
const EQUALS: u32 = 0x3d;
const QUOTE: u32 = 0x22;
const BACKSLASH: u32 = 0x5c;
/** Sizes stay under this, so that they are exact in JavaScript. */
const MAX_SIZE: u64 = 1 << 53;

function go(stage: Stage): Status {
  state.stage = stage;
  return Status.Running;
}

/** After a size, a name or a value. Blanks lead to `afterBlanks`, where the line may go on but not end. */
function readSeparator(byte: u32, afterBlanks: Stage, fault: Status): Status {
  if (byte === SEMICOLON) {
    state.hasExtensions = true;
    return go(Stage.BeforeName);
  }
  if (Is.blank(byte)) return go(afterBlanks);
  if (byte !== CR) return byte === LF ? Status.BadLineEnd : fault;
  if (state.stage === Stage.AfterSize)
    return state.flags & Flag.SpacesAfterSize ? go(Stage.LineFeed) : Status.SpaceAfterSize;
  return state.stage === afterBlanks ? fault : go(Stage.LineFeed);
}

function readDigit(digit: u32): Status {
  state.size = state.size * 16 + digit;
  return state.size < MAX_SIZE ? go(Stage.Size) : Status.SizeOverflow;
}

function endLine(): Status {
  state.stage = Stage.Data;
  if (state.hasExtensions && state.flags & Flag.ReportExtensions) return Status.Extensions;
  return Status.Running;
}

export function readLineByte(byte: u32): Status {
  if (state.lineLength++ === state.maxLineLength) return Status.LineTooLong;
  const digit = Hex.valueOf(byte);
  switch (state.stage) {
    case Stage.SizeStart:
      return digit < 16 ? readDigit(digit) : Status.BadSize;
    case Stage.Size:
      return digit < 16 ? readDigit(digit) : readSeparator(byte, Stage.AfterSize, Status.BadSize);
    case Stage.AfterSize:
      return readSeparator(byte, Stage.AfterSize, Status.BadSize);
    case Stage.BeforeName:
      return Is.token(byte) ? go(Stage.Name) : Is.blank(byte) ? Status.Running : Status.BadExtension;
    case Stage.Name:
    case Stage.AfterName:
      if (state.stage === Stage.Name && Is.token(byte)) return Status.Running;
      return byte === EQUALS ? go(Stage.BeforeValue) : readSeparator(byte, Stage.AfterName, Status.BadExtension);
    case Stage.BeforeValue:
      if (Is.blank(byte)) return Status.Running;
      return byte === QUOTE ? go(Stage.Quoted) : Is.token(byte) ? go(Stage.Token) : Status.BadExtension;
    case Stage.Quoted:
      if (!Is.text(byte)) return Status.BadExtension;
      return go(byte === QUOTE ? Stage.ValueEnd : byte === BACKSLASH ? Stage.Escaped : Stage.Quoted);
    case Stage.Escaped:
      return Is.text(byte) ? go(Stage.Quoted) : Status.BadExtension;
    case Stage.LineFeed:
      return byte === LF ? endLine() : Status.BadLineEnd;
    default:
      if (state.stage === Stage.Token && Is.token(byte)) return Status.Running;
      return readSeparator(byte, Stage.AfterValue, Status.BadExtension);
  }
}
