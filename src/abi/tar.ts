export const BLOCK_SIZE = 512;
export const SLASH = 0x2f;

// Where a header's fields begin (POSIX pax, "ustar Interchange Format"). Each ends where the next begins.
export const NAME = 0;
export const MODE = 100;
export const UID = 108;
export const GID = 116;
export const SIZE = 124;
export const MTIME = 136;
export const CHECKSUM = 148;
export const TYPE_FLAG = 156;
export const LINK_NAME = 157;
export const MAGIC = 257;
export const USER_NAME = 265;
export const GROUP_NAME = 297;
export const DEVICE_MAJOR = 329;
export const DEVICE_MINOR = 337;
export const PREFIX = 345;
export const PREFIX_END = 500;

// The kernel's memory. It keeps no state, so all of this is scratch space.
/** Where the facade puts a block. */
export const HEADER = 8192;
/** An `f64` for each `Result`. */
export const RESULTS = HEADER + 1024;
/** The header's path: its prefix and its name, joined. */
export const PATH = RESULTS + 256;
/** The user and group names of the last header that had others than the one before. */
export const OWNER_NAMES = PATH + 512;
export const HEAP_START = OWNER_NAMES + 256;

/** What a block is. The kinds up to `Fifo` are entries. */
export enum Kind {
  File,
  Hardlink,
  Symlink,
  CharacterDevice,
  BlockDevice,
  Directory,
  Fifo,
  /** A file of a type that is not known, which POSIX says to treat as a regular one. */
  UnknownFile,
  GnuSparseFile,
  StarSparseFile,
  PaxRecords,
  GlobalPaxRecords,
  LongPath,
  LongLinkPath,
  /** A volume label, or Solaris's access lists and attributes. */
  Ignored,
  /** The rest of a file that began on another volume. */
  Continuation,
  Zeros,
  BadChecksum,
  BadSize,
}

export enum Result {
  Mode,
  Uid,
  Gid,
  Mtime,
  DeviceMajor,
  DeviceMinor,
  /** The length of the data behind the header. */
  DataSize,
  /** That length with its padding: the way from the header's end to the next header. */
  DataSpan,
  PathLength,
  LinkPathLength,
  /** 1 if OWNER_NAMES has changed. */
  HasNewOwner,
  // These describe a pax record. It ends one byte after its value.
  KeyStart,
  ValueStart,
  ValueEnd,
  /** The value as a decimal number, or NaN. */
  Number,
}

/** The pax keywords that change how an entry is read. */
export enum PaxKey {
  Path,
  LinkPath,
  UserName,
  GroupName,
  HeaderCharset,
  SparseName,
  SparseMap,
  Size,
  Mtime,
  Uid,
  Gid,
  DeviceMajor,
  DeviceMinor,
  VolumeOffset,
  SparseMajor,
  SparseSize,
  SparseRealSize,
  SparseOffset,
  SparseLength,
  Other,
  /** Not a keyword: the record is malformed. */
  Malformed,
}
