import type { ByteSource, Host } from "../host";
import { UserError } from "../errors";
import { formatBytes } from "../presentation/format";
import { damaged, requireSize, tooLarge, truncated, unsupported } from "./faults";
import { baseName, findName } from "./file-names";
import { LIMITS } from "./limits";
import { viewOf } from "./reading";
import { requireDecoder, validUtf8 } from "./text";

// The zip libraries at hand load the whole archive and skip its checksums, so its directory is read here.

interface Member {
  readonly encrypted: boolean;
  readonly method: number;
  readonly crc: number;
  readonly packedSize: number;
  readonly size: number;
  readonly offset: number;
}

const SIGNATURE = { member: 0x04034b50, entry: 0x02014b50, end: 0x06054b50, locator64: 0x07064b50 };
const [STORED, DEFLATED] = [0, 8];
const GZIP_HEADER = [0x1f, 0x8b, 8, 0, 0, 0, 0, 0, 0, 0xff];
const IN_ZIP64 = 0xffffffff;

function crc32(bytes: Uint8Array): number {
  const table = new Int32Array(256).map((_, value) => {
    for (let bit = 0; bit < 8; bit++) value = (value >>> 1) ^ (value & 1 ? 0xedb88320 : 0);
    return value;
  });
  let crc = -1;
  for (let i = 0; i < bytes.length; i++) crc = (crc >>> 8) ^ table[(crc ^ bytes[i]) & 255];
  return ~crc >>> 0;
}

async function readDirectory(file: ByteSource): Promise<Uint8Array> {
  const tail = viewOf(await file.read(Math.max(0, file.size - 66_000), 66_000));
  let end = tail.byteLength - 22;
  while (end >= 0 && tail.getUint32(end, true) !== SIGNATURE.end) end--;
  if (end < 0) {
    const [first, second] = await file.read(0, 2);
    // Old Excel files, and new ones with a password, are compound documents.
    if (first === 0xd0 && second === 0xcf)
      throw unsupported("an old or password-protected workbook", "Save it as a plain .xlsx.");
    if (first !== 0x50 || second !== 0x4b) throw damaged("it is not a zip archive, as a file of this type must be");
    throw new UserError(
      "truncated-file",
      "The file is truncated: its list of contents is gone. Copy or download it again.",
    );
  }
  let [length, start] = [tail.getUint32(end + 12, true), tail.getUint32(end + 16, true)];
  if (end >= 20 && tail.getUint32(end - 20, true) === SIGNATURE.locator64) {
    const record = viewOf(await file.read(Number(tail.getBigUint64(end - 12, true)), 56));
    [length, start] = [40, 48].map((at) => Number(record.getBigUint64(at, true)));
  }
  if (start + length > file.size) throw truncated("it", file.size, start + length);
  requireSize("its list of contents", length, LIMITS.sideFileBytes);
  return file.read(start, length);
}

function membersOf(directory: Uint8Array): Map<string, Member> {
  const view = viewOf(directory);
  const members = new Map<string, Member>();
  for (let at = 0; at < directory.length;) {
    if (view.getUint32(at, true) !== SIGNATURE.entry) throw damaged("its list of contents is broken");
    const [nameLength, extraLength, commentLength] = [28, 30, 32].map((field) => view.getUint16(at + field, true));
    const extras = at + 46 + nameLength;
    let wide = extras;
    while (wide < extras + extraLength && view.getUint16(wide, true) !== 1) wide += 4 + view.getUint16(wide + 2, true);
    let widened = 0;
    const [size, packedSize, offset] = [24, 20, 42]
      .map((field) => view.getUint32(at + field, true))
      .map((value) => (value === IN_ZIP64 ? Number(view.getBigUint64(wide + 4 + 8 * widened++, true)) : value));
    const nameBytes = directory.subarray(at + 46, extras);
    const name = (validUtf8(nameBytes) ?? requireDecoder("cp850")(nameBytes)).replaceAll("\\", "/").normalize();
    const [flags, method, crc] = [
      view.getUint16(at + 8, true),
      view.getUint16(at + 10, true),
      view.getUint32(at + 16, true),
    ];
    if (!/(^|\/)__MACOSX\/|(^|\/)\._|\/$/.test(name))
      members.set(name, { encrypted: (flags & 1) !== 0, method, crc, packedSize, size, offset });
    at = extras + extraLength + commentLength;
  }
  return members;
}

/** An archive, of which only the members asked for are read. Nothing is written to disk. */
export class Zip {
  /** Its files' paths, in order, without those that macOS adds. */
  readonly names: readonly string[];
  private unpacked = 0;

  private constructor(
    private readonly file: ByteSource,
    private readonly host: Host,
    private readonly members: ReadonlyMap<string, Member>,
  ) {
    this.names = [...members.keys()];
  }

  static async open(file: ByteSource, host: Host): Promise<Zip> {
    return new Zip(file, host, membersOf(await readDirectory(file)));
  }

  /** A member named in any letter case, or null. Its size is checked before anything is unpacked. */
  async read(path: string, limit: number = LIMITS.textBytes): Promise<Uint8Array | null> {
    const member = this.members.get(findName(this.names, path) ?? "");
    if (!member) return null;
    const { size, packedSize, offset, method, crc } = member;
    const what = `"${baseName(path)}" within it`;
    if (member.encrypted) throw unsupported("an archive with a password", "Unpack it first.");
    if (method !== STORED && method !== DEFLATED)
      throw unsupported("this archive's kind of compression", "Unpack it first.");
    requireSize(what, Math.max(size, packedSize), limit);
    requireSize("its content", (this.unpacked += size), LIMITS.unpackedBytes);
    if (size > LIMITS.smallUnpackedBytes && size > LIMITS.unpackedRatio * packedSize) {
      const swelling = `${what} would swell from ${formatBytes(packedSize)} to ${formatBytes(size)}`;
      throw tooLarge(swelling, `${LIMITS.unpackedRatio} times`, "If you trust it, unpack it first.");
    }
    const header = viewOf(await this.file.read(offset, 30));
    if (header.byteLength < 30 || header.getUint32(0, true) !== SIGNATURE.member)
      throw damaged(`${what} is not where it should be`);
    const packed = await this.file.read(
      offset + 30 + header.getUint16(26, true) + header.getUint16(28, true),
      packedSize,
    );
    const corrupt = damaged(`${what} does not match its size or checksum`);
    if (method === STORED) return packed.length === size && crc32(packed) === crc ? packed : Promise.reject(corrupt);
    // In gzip's wrapping, zlib checks the size and the checksum for us.
    const wrapped = new Uint8Array(GZIP_HEADER.length + packed.length + 8);
    wrapped.set(GZIP_HEADER);
    wrapped.set(packed, GZIP_HEADER.length);
    viewOf(wrapped).setUint32(wrapped.length - 8, crc, true);
    viewOf(wrapped).setUint32(wrapped.length - 4, size, true);
    try {
      return this.host.inflate(wrapped, size);
    } catch {
      throw corrupt;
    }
  }
}
