import type { RawBody } from './raw-body.js';

/**
 * A file to send. A `Blob` brings its own type and size, and a `File` its name too.
 * @example return ok({ body: createReadStream(path), name: 'Invoice 12.pdf' });
 */
export type Download = RawBody | DescribedFile;

export interface DescribedFile {
  body: RawBody;
  /** What a browser saves it as. */
  name?: string;
  /** Used if the spec allows it. */
  type?: string;
  /** In bytes. It lets a client show progress. */
  size?: number;
}
