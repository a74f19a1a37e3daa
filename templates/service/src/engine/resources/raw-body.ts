/** A response body that is not JSON. Node streams and web streams are both async iterables. */
export type RawBody = string | Uint8Array | Blob | AsyncIterable<string | Uint8Array>;
