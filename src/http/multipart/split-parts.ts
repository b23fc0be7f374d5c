import { refuseRequest } from "../http-error.js";

/** One part of a form, as it was sent. */
export interface RawPart {
  /** By lower-case name. Each character is one byte, since the charset may be named by a later part. */
  headers: Map<string, string>;
  content: Buffer;
}

const maxHeaderBytes = 8192;

const malformed = (problem: string) => refuseRequest(400, `The form cannot be read: ${problem}`);

/** The boundary that a `Content-Type` names. */
export function boundaryOf(contentType: string): string {
  const [, quoted, bare] = /;\s*boundary\s*=\s*(?:"([^"]+)"|([^\s;"]+))/i.exec(contentType) ?? [];
  const boundary = quoted ?? bare;
  if (!boundary) throw refuseRequest(400, "Content-Type has no boundary");
  if (boundary.length > 70) throw malformed("its boundary is longer than 70 characters");
  return boundary;
}

interface Delimiter {
  start: number;
  /** Where the line break that ends it stands. */
  end: number;
  isLast: boolean;
}

/** The next line that is a delimiter. One that merely starts like it is content. */
function findDelimiter(body: Buffer, marker: Buffer, from: number): Delimiter {
  for (let start = body.indexOf(marker, from); start >= 0; start = body.indexOf(marker, start + marker.length)) {
    let end = start + marker.length;
    const isLast = body[end] === 0x2d && body[end + 1] === 0x2d;
    if (isLast) end += 2;
    while (body[end] === 0x20 || body[end] === 0x09) end++;
    const endsLine = body[end] === 0x0d && body[end + 1] === 0x0a;
    // Hand-written clients end the last line with a bare LF, or not at all.
    if (endsLine || (isLast && (end === body.length || body[end] === 0x0a))) return { start, end, isLast };
  }
  throw malformed("it is cut short, or its lines do not end in CRLF");
}

/** Reads what lies between two delimiters, with the line break on either side. */
function readPart(lines: Buffer): RawPart {
  const headEnd = lines.indexOf("\r\n\r\n");
  if (headEnd < 0) throw malformed("a part has no empty line after its headers");
  if (headEnd > maxHeaderBytes + 2) throw refuseRequest(413, `A part has more than ${maxHeaderBytes} bytes of headers`);
  const headers = new Map<string, string>();
  // A line that starts with a space continues the one before it.
  for (const line of lines.toString("latin1", 2, headEnd).split(/\r\n(?![ \t])/)) {
    const colon = line.indexOf(":");
    if (colon > 0) headers.set(line.slice(0, colon).trim().toLowerCase(), line.slice(colon + 1).replaceAll("\r\n", ""));
  }
  return { headers, content: lines.subarray(headEnd + 4, -2) };
}

/** Splits a multipart body at its delimiters. */
export function splitParts(sent: Buffer, boundary: string, maxParts: number): RawPart[] {
  // The first delimiter then has a line break before it, as the others do.
  const body = Buffer.concat([Buffer.from("\r\n"), sent]);
  const marker = Buffer.from(`\r\n--${boundary}`, "latin1");
  const parts: RawPart[] = [];
  let delimiter = findDelimiter(body, marker, 0);
  while (!delimiter.isLast) {
    if (parts.length === maxParts) throw refuseRequest(413, `The form has more than ${maxParts} parts`);
    const next = findDelimiter(body, marker, delimiter.end);
    parts.push(readPart(body.subarray(delimiter.end, next.start + 2)));
    delimiter = next;
  }
  return parts;
}
