// Tells files of entries from files of statements.

const BINARY = /\.(bin|binpb|pb)$/i;
const STRUCTURED = /\.(json|txtpb|pbtxt|textproto)$/i;
/** p4c ends text format in .txt, as files of CLI commands end too. */
const STARTS_AS_WRITE_REQUEST = /^(?:\s|#[^\n]*\n)*(?:updates|device_id|election_id)\s*[:{]/;

export function isBinaryFormat(path: string): boolean {
  return BINARY.test(path);
}

export function hasEntriesName(path: string): boolean {
  return isBinaryFormat(path) || STRUCTURED.test(path);
}

export function hasEntriesText(text: string): boolean {
  return STARTS_AS_WRITE_REQUEST.test(text);
}
