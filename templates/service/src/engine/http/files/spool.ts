import { createWriteStream, openAsBlob } from 'node:fs';
import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import type { Request } from 'express';
import { ServiceError } from '../../runtime/service-error.js';
import { plainName } from './file-types.js';

/** What the spec allows for one uploaded file. */
export interface FileRules {
  types: readonly string[];
  /** @default the limit on other bodies */
  maxBytes?: number;
}

type Chunks = AsyncIterable<Uint8Array>;

const spools = new WeakMap<Request, Spool>();

/** A request's uploads, kept on disk so that a slow client holds neither memory nor a lock. */
export class Spool {
  #folder: Promise<string> | undefined;
  readonly #writes: Promise<unknown>[] = [];

  static of(req: Request): Spool {
    const spool = spools.get(req) ?? new Spool();
    spools.set(req, spool);
    return spool;
  }

  add(chunks: Chunks, name: string, type: string): Promise<File> {
    const written = this.#write(chunks, String(this.#writes.length), name, type);
    this.#writes.push(written.catch(() => undefined));
    return written;
  }

  async remove(): Promise<void> {
    await Promise.all(this.#writes);
    if (this.#folder) await rm(await this.#folder, { recursive: true, force: true });
  }

  async #write(chunks: Chunks, entry: string, name: string, type: string): Promise<File> {
    const path = join(await (this.#folder ??= mkdtemp(join(tmpdir(), 'upload-'))), entry);
    await pipeline(chunks, createWriteStream(path));
    return new File([await openAsBlob(path)], plainName(name), { type });
  }
}

/** Passes the chunks on, and throws a 413 once they are more than `maxBytes`. */
export async function* limited(chunks: Chunks, maxBytes: number): Chunks {
  let size = 0;
  for await (const chunk of chunks) {
    if ((size += chunk.length) > maxBytes) throw tooLarge();
    yield chunk;
  }
}

export function tooLarge(): ServiceError {
  return new ServiceError({ code: 'request/too_large' });
}
