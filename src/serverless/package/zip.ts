// Writes zip files, and reads them back. They have no dates, so the same code gives the same bytes and Serverless can skip the upload.
import { promisify } from "node:util";
import { crc32, deflateRaw, inflateRawSync } from "node:zlib";
import { SetupError } from "../framework.js";

/** A file's contents, ready to go into any number of zips. */
export interface Compressed {
  data: Buffer;
  size: number;
  checksum: number;
  isExecutable: boolean;
}

/** The most that a zip without the 64-bit extension can count. */
const maxFiles = 65_535;

const signatures = { file: 0x04034b50, directoryEntry: 0x02014b50, end: 0x06054b50 };
const version = 20;
const madeOnUnix = 3 << 8;
const utf8Names = 1 << 11;
const deflated = 8;
const firstOfJanuary1980 = 0x21;

/** Compresses one file. */
export async function compress(contents: Uint8Array, isExecutable = false): Promise<Compressed> {
  return {
    data: await promisify(deflateRaw)(contents),
    size: contents.length,
    checksum: crc32(contents),
    isExecutable,
  };
}

function uint(bytes: 2 | 4, ...values: number[]): Buffer {
  const buffer = Buffer.alloc(bytes * values.length);
  for (const [index, value] of values.entries()) buffer.writeUIntLE(value, index * bytes, bytes);
  return buffer;
}

/** A zip of these files, which are given by their paths in it. */
export function zip(files: ReadonlyMap<string, Compressed>): Buffer {
  if (files.size > maxFiles) {
    throw new SetupError(
      `A function has ${files.size} files, over the limit of ${maxFiles}: leave some out with a negated pattern in package.patterns`,
    );
  }
  const body: Buffer[] = [];
  const directory: Buffer[] = [];
  let offset = 0;
  for (const path of [...files.keys()].sort()) {
    const { data, size, checksum, isExecutable } = files.get(path) as Compressed;
    const name = Buffer.from(path);
    const description = [
      uint(2, version, utf8Names, deflated, 0, firstOfJanuary1980),
      uint(4, checksum, data.length, size),
      uint(2, name.length, 0),
    ];
    const header = Buffer.concat([uint(4, signatures.file), ...description, name]);
    const mode = isExecutable ? 0o100755 : 0o100644;
    body.push(header, data);
    directory.push(uint(4, signatures.directoryEntry), uint(2, madeOnUnix | version), ...description);
    directory.push(uint(2, 0, 0, 0, 0, mode), uint(4, offset), name);
    offset += header.length + data.length;
  }
  const listing = Buffer.concat(directory);
  const end = [
    uint(4, signatures.end),
    uint(2, 0, 0, files.size, files.size),
    uint(4, listing.length, offset),
    uint(2, 0),
  ];
  return Buffer.concat([...body, listing, ...end]);
}

/** The files in one of our own zips, whose entries have no comments or extra fields. */
export function* unzip(zipped: Buffer): Generator<{ path: string; contents: Buffer; mode: number }> {
  const [headerBytes, entryBytes] = [30, 46];
  let entry = zipped.readUInt32LE(zipped.length - 6);
  while (zipped.readUInt32LE(entry) === signatures.directoryEntry) {
    const nameBytes = zipped.readUInt16LE(entry + 28);
    const dataStart = zipped.readUInt32LE(entry + 42) + headerBytes + nameBytes;
    yield {
      path: zipped.toString("utf8", entry + entryBytes, entry + entryBytes + nameBytes),
      contents: inflateRawSync(zipped.subarray(dataStart, dataStart + zipped.readUInt32LE(entry + 20))),
      mode: zipped.readUInt16LE(entry + 40) & 0o777,
    };
    entry += entryBytes + nameBytes;
  }
}
