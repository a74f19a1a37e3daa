/** The body of an answer that is not JSON. Node's streams and the web's are both async iterables. */
export type RawBody = string | Uint8Array | Blob | AsyncIterable<string | Uint8Array>;
